#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "core/math.hpp"

namespace lamplight {

struct Image;

/// How a texel of a level stands for those that it covers.
enum class Reduction : std::uint8_t {
    mean,
    srgb_mean,  ///< The image's colours are sRGB-encoded.
    /// It is one of them. The mean of normals, or of roughness, would be a smoother surface that reflects
    /// other light.
    pick,
};

/// The levels of an image that have been asked for. Any thread may use it. A copy starts empty.
class LevelCache {
public:
    static constexpr int most_levels = 16;

    LevelCache() = default;
    LevelCache(const LevelCache& /*other*/) noexcept {}
    LevelCache& operator=(const LevelCache& other) noexcept;
    ~LevelCache() { clear(); }

    /// Null until it is made. It takes no lock.
    const Image* find(int level, Reduction reduction) const {
        return slots_[slot(level, reduction)].load(std::memory_order_acquire);
    }
    /// Makes that level of `image`, which owns this cache, unless another thread has.
    const Image& make(const Image& image, int level, Reduction reduction) const;

private:
    /// Level 0 is as stored, so it is the same for every reduction.
    static int slot(int level, Reduction reduction) {
        return level > 0 ? most_levels * static_cast<int>(reduction) + level : 0;
    }
    void fill(const Image& image, int level, Reduction reduction) const;
    void clear();

    mutable std::array<std::atomic<const Image*>, 3 * std::size_t{most_levels}> slots_{};
    mutable std::mutex mutex_;
};

/// Texels with straight alpha, top row first. Either exactly one of the three arrays is filled, or `decode`
/// is set. They must not change once a texel has been looked up.
struct Image {
    ivec2 size{0};
    std::vector<std::uint8_t> bytes;
    std::vector<float> floats;  ///< Always linear.
    std::vector<std::uint16_t> shorts;
    int channels = 4;  ///< Grey, grey and alpha, RGB or RGBA.
    /// Gives the image with an array filled, the same each time. Throws `InputError` if its file is damaged.
    std::function<Image()> decode;
    LevelCache levels;

    bool has_alpha() const { return channels % 2 == 0; }

    /// With an array filled. Level 0 is the image itself, and the others are those of `make_mip_levels`.
    const Image& level(int index, Reduction reduction) const {
        if (index == 0 && !decode) return *this;
        const Image* found = levels.find(index, reduction);
        return found != nullptr ? *found : levels.make(*this, index, reduction);
    }
};

/// Level 0, for one pass over its texels. A large image is not kept decoded for that.
std::shared_ptr<const Image> borrow_texels(const Image& image);

/// The linear value of one texel of level 0.
vec4 texel(const Image& image, ivec2 position, bool srgb);

/// Whether `test` holds for the stored value of each.
template <typename Test>
bool every_texel(const Image& image, Test test) {
    const std::shared_ptr<const Image> texels = borrow_texels(image);
    for (int y = 0; y < image.size.y; ++y) {
        for (int x = 0; x < image.size.x; ++x) {
            if (!test(texel(*texels, {x, y}, false))) return false;
        }
    }
    return true;
}

}  // namespace lamplight
