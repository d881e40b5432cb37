#pragma once

#include <functional>
#include <random>

#include "sampling/warp.hpp"
#include "testing.hpp"

namespace lamplight {

/// Pearson's statistic as a number of standard deviations above its mean (Wilson and Hilferty).
/// Cells that expect few samples are pooled.
inline double chi_square_excess(std::span<const double> observed, std::span<const double> expected) {
    double statistic = 0;
    double cells = 0;
    double pooled_observed = 0;
    double pooled_expected = 0;
    for (std::size_t i = 0; i < observed.size(); ++i) {
        if (expected[i] < 20) {
            pooled_observed += observed[i];
            pooled_expected += expected[i];
        } else {
            statistic += std::pow(observed[i] - expected[i], 2) / expected[i];
            ++cells;
        }
    }
    statistic += std::pow(pooled_observed - pooled_expected, 2) / std::max(pooled_expected, 20.0);
    const double spread = 2 / (9 * cells);
    return (std::cbrt(statistic / cells) - (1 - spread)) / std::sqrt(spread);
}

class Uniform {
public:
    float operator()() { return static_cast<float>(engine_() >> 8) * 0x1p-24F; }

private:
    std::mt19937 engine_{1};  // NOLINT(cert-msc32-c,cert-msc51-cpp): the tests are to be repeatable.
};

/// The same for directions. `sample` returns zero when it fails, and `pdf` is by solid angle.
inline double direction_excess(const std::function<vec3(vec2, float)>& sample,
                               const std::function<float(const vec3&)>& pdf) {
    constexpr int samples = 40'000;
    constexpr int side = 12;
    constexpr int steps = 48;
    std::vector<double> observed(std::size_t{side} * side);
    std::vector<double> expected(observed.size());
    Uniform uniform;
    for (int i = 0; i < samples; ++i) {
        const vec3 w = sample({uniform(), uniform()}, uniform());
        if (w == vec3{0}) continue;
        const vec2 at{(1 - w.z) / 2, std::atan2(-w.y, -w.x) / (2 * pi) + 0.5F};
        const ivec2 cell = glm::clamp(ivec2{at * float{side}}, 0, side - 1);
        ++observed[cell.x * side + cell.y];
    }
    constexpr int fine = side * steps;
    for (int i = 0; i < fine * fine; ++i) {
        const ivec2 cell{i / fine, i % fine};
        const vec3 w = sample_cone((vec2{cell} + vec2{uniform(), uniform()}) / float{fine}, 2);
        expected[cell.x / steps * side + cell.y / steps] += 4.0 * pi * pdf(w) * samples / (fine * fine);
    }
    return chi_square_excess(observed, expected);
}

/// The excess that a correct sampler stays below.
inline constexpr double chance_excess = 4.5;

}  // namespace lamplight
