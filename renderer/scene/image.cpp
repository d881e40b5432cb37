#include "scene/image.hpp"

#include <tbb/task_arena.h>

#include "core/limits.hpp"
#include "scene/mip_levels.hpp"
#include "scene/texel_fetch.hpp"

namespace lamplight {
namespace {

static_assert(limits::image_side <= 1 << (LevelCache::most_levels - 1));

/// A level up to this size is kept whenever its image is decoded, since that costs less than decoding again.
bool is_cheap_to_keep(ivec2 size) {
    return std::int64_t{size.x} * size.y <= std::int64_t{512} * 512;
}

}  // namespace

LevelCache& LevelCache::operator=(const LevelCache& other) noexcept {
    if (this != &other) clear();
    return *this;
}

void LevelCache::clear() {
    for (std::atomic<const Image*>& entry : slots_) delete entry.exchange(nullptr);
}

const Image& LevelCache::make(const Image& image, int level, Reduction reduction) const {
    const std::scoped_lock lock{mutex_};
    // A decoder that waits in TBB could otherwise steal a task that wants this very lock.
    if (find(level, reduction) == nullptr)
        tbb::this_task_arena::isolate([&] { fill(image, level, reduction); });
    return *find(level, reduction);
}

void LevelCache::fill(const Image& image, int level, Reduction reduction) const {
    const auto keep = [&](int index, Image texels) {
        if (find(index, reduction) == nullptr)
            slots_[slot(index, reduction)].store(new Image{std::move(texels)}, std::memory_order_release);
    };
    const Image* present = image.decode ? find(0, reduction) : &image;
    Image decoded = present == nullptr ? image.decode() : Image{};
    if (level > 0) {
        int first = level;
        while (first > 1 && is_cheap_to_keep(mip_size(image.size, first - 1))) --first;
        for (Image& texels : make_mip_levels(present != nullptr ? *present : decoded, reduction, first))
            keep(first++, std::move(texels));
    }
    if (present == nullptr && (level == 0 || is_cheap_to_keep(image.size))) keep(0, std::move(decoded));
}

std::shared_ptr<const Image> borrow_texels(const Image& image) {
    if (image.decode && image.levels.find(0, {}) == nullptr && !is_cheap_to_keep(image.size))
        return std::make_shared<Image>(image.decode());
    return {std::shared_ptr<void>{}, &image.level(0, {})};
}

vec4 texel(const Image& image, ivec2 position, bool srgb) {
    return with_texel_fetch(image.level(0, {}), srgb,
                            [&](auto fetch) { return std::bit_cast<vec4>(fetch(position.x, position.y)); });
}

}  // namespace lamplight
