#include "lights/environment.hpp"

#include "sampling/warp.hpp"

namespace lamplight {
namespace {

/// A larger image is sampled in blocks of texels, to bound the table's memory.
constexpr ivec2 most_sky_cells{2048, 1024};

constexpr Texture panorama{.image = 0, .wrap_v = Wrap::clamp, .srgb = true};

float sine_of(const vec3& direction) {
    return std::hypot(direction.x, direction.z);
}

}  // namespace

Environment::Environment(const Scene& scene)
    : scale_{scene.background.radiance}, turns_{scene.background.turn / (2 * pi)} {
    if (scene.background.image < 0 || is_black()) return;
    image_ = &scene.images[scene.background.image];
    cells_ = glm::min(image_->size, most_sky_cells);
    // Two filtered taps a texel along each axis, so a cell also feels what bleeds in from its neighbours.
    const ivec2 taps = 2 * ((image_->size + cells_ - 1) / cells_);
    rows_.resize(cells_.y);
    for (ivec2 cell{0}; cell.y < cells_.y; ++cell.y) {
        for (cell.x = 0; cell.x < cells_.x; ++cell.x) {
            double sum = 0;
            for (int tap = 0; tap < taps.x * taps.y; ++tap) {
                const vec2 within = (vec2{ivec2{tap % taps.x, tap / taps.x}} + 0.5F) / vec2{taps};
                const Color value{sample_texture(panorama, *image_, (vec2{cell} + within) / vec2{cells_})};
                sum += std::max(mean(scale_ * value), 0.0F);
            }
            rows_[cell.y].add(sum);
        }
        by_row_.add(rows_[cell.y].total() * std::sin(pi * (cell.y + 0.5) / cells_.y));
    }
    if (!(by_row_.total() > 0)) rows_.clear();
}

vec2 Environment::to_image(const vec3& direction) const {
    const float u = 0.5F + std::atan2(direction.x, -direction.z) / (2 * pi);
    return {turns_ == 0 ? u : glm::fract(u + turns_), std::atan2(sine_of(direction), direction.y) / pi};
}

Color Environment::radiance(const vec3& direction) const {
    return image_ == nullptr ? scale_
                             : scale_ * Color{sample_texture(panorama, *image_, to_image(direction))};
}

vec3 Environment::sample(vec2 u) const {
    const std::size_t row = by_row_.sample(u.y);
    const ivec2 cell{rows_[row].sample(u.x), row};
    // Off the borders, where rounding could move the direction into a cell of another density.
    const vec2 uv = (vec2{cell} + glm::clamp(u, 1e-3F, 1 - 1e-3F)) / vec2{cells_};
    const float sine = std::sin(pi * uv.y);
    const vec2 around = sine * on_circle(uv.x - 0.5F - turns_);
    return {around.y, std::cos(pi * uv.y), -around.x};
}

float Environment::pdf(const vec3& direction) const {
    if (!is_sampled()) return 0;
    const ivec2 cell = glm::clamp(ivec2{to_image(direction) * vec2{cells_}}, ivec2{0}, cells_ - 1);
    const float sine = sine_of(direction);
    if (!(sine > 0 && rows_[cell.y].total() > 0)) return 0;
    const float chance = by_row_.probability(cell.y) * rows_[cell.y].probability(cell.x);
    return chance * static_cast<float>(cells_.x * cells_.y) / (2 * square(pi) * sine);
}

}  // namespace lamplight
