#include "batch/preview.hpp"

#include "film/meter.hpp"

namespace lamplight {
namespace {

constexpr double sketch_pixels = 240 * 135;
constexpr int sketch_samples = 4;

constexpr double least_interval = 2;
/// Previews take no more than this part of the time, however large the image.
constexpr double greatest_share = 0.1;

}  // namespace

void Preview::begin(Renderer& renderer, int frame) {
    if (!enabled_) return;
    const glm::dvec2 size = job_.settings.size;
    const double scale = std::min(std::sqrt(sketch_pixels / (size.x * size.y)), 1.0);
    sketch_ = renderer.sketch(frame, glm::max(ivec2{glm::round(scale * size)}, 1),
                              std::min(sketch_samples, job_.settings.spp));
    if (!exposure_) exposure_ = meter_exposure({&sketch_, 1});
    show_so_far(Film{});
}

double Preview::seconds_until_due() const {
    return enabled_ ? std::max(interval_ - since_shown_.seconds(), least_interval / 4) : infinity;
}

void Preview::update(const Film& film) {
    if (enabled_ && since_shown_.seconds() >= interval_) show_so_far(film);
}

void Preview::show_so_far(const Film& film) {
    const Stopwatch work;
    Film picture{job_.window(), {.alpha = job_.settings.transparent}};
    picture.samples = film.samples;
    picture.window.for_each([&](ivec2 pixel) {
        const bool sampled =
            film.window.contains({pixel, pixel + 1}) && film.counts[film.window.index(pixel)] > 0;
        const Film& source = sampled ? film : sketch_;
        const std::size_t index =
            source.window.index(sampled ? pixel : pixel * sketch_.window.max / job_.settings.size);
        picture.add(picture.window.index(pixel), {1, source.color(index), source.opacity(index)});
    });
    show({picture});
    interval_ = std::max(least_interval, work.seconds() / greatest_share);
}

void Preview::show(const Negative& negative) {
    try {
        if (enabled_) outputs_.write_preview(negative, exposure_.value_or(0));
    } catch (const std::runtime_error& error) {
        log_(Severity::warning, error.what());
        enabled_ = false;
    }
    since_shown_ = {};
}

}  // namespace lamplight
