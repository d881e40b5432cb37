#include "geometry/shadow_proxies.hpp"

#include <map>

#include "geometry/t_junctions.hpp"

namespace lamplight {
namespace {

/// Small triangles hide little, so only the largest are looked at.
constexpr std::size_t most_from_instances = 500'000;
constexpr std::size_t most_welded = 20'000;

/// Which parts of a cut-out's texture are solid, from a summed-area table of its holes.
class Holes {
public:
    Holes(const Image& image, float least_alpha)
        : size_{image.size}, sums_(static_cast<std::size_t>(size_.x + 1) * (size_.y + 1)) {
        const std::shared_ptr<const Image> texels = borrow_texels(image);
        for (ivec2 p{0}; p.y < size_.y; ++p.y) {
            std::uint32_t row = 0;
            for (p.x = 0; p.x < size_.x; ++p.x) {
                row += static_cast<int>(texel(*texels, p, false).a < least_alpha);
                sums_[index(p + 1)] = row + sums_[index({p.x + 1, p.y})];
            }
        }
    }

    /// With the texels that the filter reaches. An axis along which `uv` leaves the image counts whole.
    bool any_in(const BasicBox<2, float>& uv) const {
        ivec2 low{0};
        ivec2 high = size_;
        for (int axis = 0; axis < 2; ++axis) {
            const auto side = static_cast<float>(size_[axis]);
            if (!(uv.min[axis] * side >= 1 && uv.max[axis] * side < side - 1)) continue;
            low[axis] = static_cast<int>(uv.min[axis] * side) - 1;
            high[axis] = static_cast<int>(uv.max[axis] * side) + 2;
        }
        return sums_[index(high)] + sums_[index(low)] !=
               sums_[index({low.x, high.y})] + sums_[index({high.x, low.y})];
    }

private:
    std::size_t index(ivec2 p) const { return static_cast<std::size_t>(p.y) * (size_.x + 1) + p.x; }

    ivec2 size_;
    std::vector<std::uint32_t> sums_;
};

class Opacity {
public:
    explicit Opacity(const Scene& scene) : scene_{scene} {}

    bool is_solid(const Part& part, std::uint32_t triangle) {
        if (!part.see_through) return true;
        const Material& material = *part.material;
        const Primitive& primitive = *part.primitive;
        if (material.transmission > 0 || material.alpha_texture) return false;
        if (!part.twins.empty() && part.twins[triangle].triangle != Twin::none) return false;
        if (material.alpha_mode == AlphaMode::opaque) return true;
        const glm::uvec3 v = primitive.triangles[triangle];
        float alpha = material.alpha;
        if (!primitive.colors.empty())
            alpha *= std::min({primitive.colors[v.x].a, primitive.colors[v.y].a, primitive.colors[v.z].a});
        // Filtering may round a texel at the very cutoff down.
        const float needed =
            material.alpha_mode == AlphaMode::mask ? std::min(material.alpha_cutoff + 1e-3F, 1.0F) : 1;
        const Texture& texture = material.color_texture;
        if (alpha < needed || !texture) return alpha >= needed;
        if (alpha != material.alpha || texture.uv_set >= std::ssize(primitive.uv_sets) ||
            primitive.uv_sets[texture.uv_set].empty())
            return false;

        BasicBox<2, float> uv;
        for (int i = 0; i < 3; ++i)
            uv.extend(texture.transform * vec3{primitive.uv_sets[texture.uv_set][v[i]], 1});
        const float least = needed / alpha;
        return !holes_.try_emplace({texture.image, least}, scene_.images[texture.image], least)
                    .first->second.any_in(uv);
    }

private:
    const Scene& scene_;
    std::map<std::pair<int, float>, Holes> holes_;
};

/// Keeps the `most` largest of the triangles that it is given, in their order.
class Largest {
public:
    explicit Largest(std::size_t most) : most_{most} {}

    bool wants(float size) const { return size > least_; }
    void add(const ShadowProxy& proxy, float size) {
        items_.emplace_back(proxy, size);
        if (items_.size() == 2 * most_) trim();
    }
    std::vector<ShadowProxy> finish() {
        if (items_.size() > most_) trim();
        std::vector<ShadowProxy> proxies(items_.size());
        std::ranges::transform(items_, proxies.begin(), &Item::first);
        return proxies;
    }

private:
    using Item = std::pair<ShadowProxy, float>;

    void trim() {
        std::vector<float> sizes(items_.size());
        std::ranges::transform(items_, sizes.begin(), &Item::second);
        std::ranges::nth_element(sizes, sizes.begin() + static_cast<std::ptrdiff_t>(most_), std::greater{});
        least_ = sizes[most_];
        std::erase_if(items_, [&](const Item& item) { return !wants(item.second); });
    }

    std::size_t most_;
    float least_ = 0;
    std::vector<Item> items_;
};

}  // namespace

std::vector<ShadowProxy> find_shadow_proxies(const Scene& scene, std::span<const Part> parts) {
    Opacity opacity{scene};
    Largest unreliable{most_from_instances};
    Largest walls{most_welded};
    for (std::uint32_t index = 0; index < parts.size(); ++index) {
        const Part& part = parts[index];
        // A lamp's own shadow rays end too close to it.
        if (part.moves || part.may_emit() || part.material->transmission > 0) continue;
        Largest& kept = part.shared || part.see_through ? unreliable : walls;
        for (std::uint32_t triangle = 0; triangle < part.primitive->triangles.size(); ++triangle) {
            if (!kept.wants(glm::dot(part.bounds.size(), part.bounds.size()))) break;
            const Corners corners = part.corners(triangle);
            const float size = glm::length(glm::cross(corners[1] - corners[0], corners[2] - corners[0]));
            if (kept.wants(size) && opacity.is_solid(part, triangle))
                kept.add({corners, index, triangle}, size);
        }
    }
    std::vector<ShadowProxy> proxies = unreliable.finish();
    std::ranges::copy(split_at_t_junctions(walls.finish()), std::back_inserter(proxies));
    return proxies;
}

}  // namespace lamplight
