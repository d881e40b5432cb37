#include "sampling/pixel_filter.hpp"

#include "sampling/distribution.hpp"

namespace lamplight {
namespace {

float weight(PixelFilter filter, float x) {
    constexpr float radius = FilterSampler::radius;
    if (filter == PixelFilter::gaussian) {
        const auto bell = [](float at) { return std::exp(-square(at / 0.5F) / 2); };
        return bell(x) - bell(radius);
    }
    const float angle = pi * x / radius;
    return 0.35875F + 0.48829F * std::cos(angle) + 0.14128F * std::cos(2 * angle) +
           0.01168F * std::cos(3 * angle);
}

}  // namespace

FilterSampler::FilterSampler(PixelFilter filter) : is_box_{filter == PixelFilter::box} {
    if (is_box_) return;
    const auto offset_at = [](float bin) { return radius * (2 * bin / steps - 1); };
    Distribution bins;
    for (int bin = 0; bin < steps; ++bin) bins.add(weight(filter, offset_at(static_cast<float>(bin) + 0.5F)));
    for (int bin = 0; bin < steps; ++bin) densities_[bin] = bins.probability(bin) * (steps / (2 * radius));
    for (int step = 0; step <= steps; ++step) {
        // The ends stop short of the far tails, which a straight last piece would fill too evenly.
        float u = std::clamp(static_cast<float>(step), 0.125F, steps - 0.125F) / steps;
        const auto bin = static_cast<float>(bins.sample(u));
        quantiles_[step] = 0.5F + offset_at(bin + u);
    }
}

float FilterSampler::density(float offset) const {
    if (is_box_) return offset >= -0.5F && offset < 0.5F ? 1 : 0;
    const float bin = (offset / radius + 1) * (steps / 2.0F);
    return bin >= 0 && bin < steps ? densities_[static_cast<std::size_t>(bin)] : 0;
}

}  // namespace lamplight
