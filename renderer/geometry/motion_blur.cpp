#include "geometry/motion_blur.hpp"

#include <algorithm>

namespace lamplight {
namespace {

/// How far a part may stray from its true path, relative to its size.
constexpr double tolerance = 2e-3;

bool runs_straight(std::span<const dmat4> transforms, std::size_t stride, const Box& bounds) {
    for (std::size_t i = 0; i + 1 < transforms.size(); ++i) {
        const std::size_t first = i - i % stride;
        const double share = static_cast<double>(i - first) / static_cast<double>(stride);
        const dmat4 error =
            transforms[first] + (transforms[first + stride] - transforms[first]) * share - transforms[i];
        const double size = glm::length(transforms[i] * dvec4{bounds.size(), 0});
        for (int corner = 0; corner < 8; ++corner) {
            if (glm::length(error * dvec4{bounds.corner(corner), 1}) > tolerance * size) return false;
        }
    }
    return true;
}

}  // namespace

void blur(Part& part, const Exposure& exposure, std::span<const dmat4> transforms, const Box& local_bounds) {
    if (part.rest == nullptr && std::ranges::count(transforms, transforms[0]) == std::ssize(transforms))
        return;
    // The middle pose is always a step.
    std::size_t stride = part.rest != nullptr ? 2 : transforms.size() / 2;
    while (stride > 1 && !runs_straight(transforms, stride, local_bounds)) stride /= 2;

    std::vector<Part> steps;
    const auto place_steps = [&] {
        steps.clear();
        for (std::size_t i = 0; i < transforms.size(); i += stride) {
            Part& step = steps.emplace_back(Part{.primitive = part.primitive, .shared = part.instanced});
            const Primitive deformed =
                part.rest != nullptr ? deform(*part.rest, exposure.poses[i].deformations.at(part.source))
                                     : Primitive{};
            if (part.rest != nullptr) step.primitive = &deformed;
            step.place(transforms[i], local_bounds);
            step.primitive = part.primitive;
        }
    };
    place_steps();
    if (part.instanced && !std::ranges::all_of(steps, &Part::instanced)) {
        part.instanced = false;
        place_steps();
        part.positions = steps[steps.size() / 2].positions;
    }
    for (const Part& step : steps) {
        part.bounds.extend(step.bounds);
        part.greatest_offset = std::max(part.greatest_offset, step.greatest_offset);
    }
    part.steps = std::move(steps);
}

}  // namespace lamplight
