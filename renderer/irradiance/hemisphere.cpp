#include "irradiance/hemisphere.hpp"

#include <utility>
#include <vector>

#include "sampling/sobol.hpp"

namespace lamplight {
namespace {

/// Rays nearer the horizon than this cosine would make the rotational gradient noisy.
constexpr float least_cosine = 0.1F;

/// Rings and sectors of equal projected solid angle, about square in the middle of the hemisphere.
struct Strata {
    explicit Strata(int rays)
        : rings{std::max(2, static_cast<int>(std::sqrt(static_cast<float>(rays) / pi)))},
          sectors{rays / rings} {}

    int count() const { return rings * sectors; }
    float sine(int ring) const { return std::sqrt(static_cast<float>(ring) / static_cast<float>(rings)); }
    vec2 azimuth(float sector) const { return on_circle(sector / static_cast<float>(sectors)); }

    int rings;
    int sectors;
};

/// As the point moves, the borders between strata sweep over what they see, faster for what is nearer.
vec2 translational_gradient(const Strata& strata, std::span<const Gathered> arrivals) {
    const auto flow = [&](int into, int from) {
        return (mean(arrivals[into].radiance) - mean(arrivals[from].radiance)) /
               std::min(arrivals[into].distance, arrivals[from].distance);
    };
    vec2 gradient{0};
    for (int sector = 0; sector < strata.sectors; ++sector) {
        const int first = sector * strata.rings;
        const int before = (sector == 0 ? strata.count() : first) - strata.rings;
        float outward = 0;
        float around = 0;
        for (int ring = 0; ring < strata.rings; ++ring) {
            const float sine = strata.sine(ring);
            if (ring > 0) outward += sine * (1 - square(sine)) * flow(first + ring, first + ring - 1);
            around += (strata.sine(ring + 1) - sine) * flow(first + ring, before + ring);
        }
        const vec2 border = strata.azimuth(static_cast<float>(sector));
        gradient += 2 * pi / static_cast<float>(strata.sectors) * outward *
                        strata.azimuth(static_cast<float>(sector) + 0.5F) +
                    around * vec2{-border.y, border.x};
    }
    return gradient;
}

int rays_of(const GatherGuide& guide, const Strata& strata) {
    return static_cast<int>(std::ceil(guide.share * static_cast<float>(strata.count())));
}

std::vector<vec3> choose_directions(const Frame& frame, const Strata& strata, const GatherGuide& guide,
                                    std::uint64_t key) {
    std::vector<vec3> directions;
    for (int i = 0; i < strata.count(); ++i) {
        const vec2 cell = ivec2{i % strata.rings, i / strata.rings};
        const vec2 u = glm::min((cell + sobol(i, key)) / vec2{strata.rings, strata.sectors}, almost_one);
        directions.push_back(frame.to_world(sample_cosine_hemisphere(u)));
    }
    const int guided = rays_of(guide, strata);
    for (int i = 0; i < guided; ++i) {
        const float lobe = (static_cast<float>(i) + sobol(0, mix(key, 1)).x) / static_cast<float>(guided);
        const vec3 direction = guide.lobes->sample(sobol(i, mix(key, 0)), lobe);
        if (glm::dot(direction, frame.z) > 0) directions.push_back(direction);
    }
    return directions;
}

}  // namespace

HemisphereSum sum_hemisphere(const vec3& normal, int rays, const GatherGuide& guide, float least_distance,
                             std::uint64_t key, const TraceGatherRays& trace) {
    const Frame frame{normal};
    const Strata strata{rays};
    const std::vector<vec3> directions = choose_directions(frame, strata, guide, mix(key, 0));
    std::vector<Gathered> arrivals(directions.size());
    trace(directions, arrivals, mix(key, 1));

    HemisphereSum sum;
    const auto count = static_cast<float>(strata.count());
    const float stratum = pi / count;
    float previous = 0;
    for (int i = 0; i < std::ssize(arrivals); ++i) {
        Gathered& arrival = arrivals[i];
        arrival.distance = std::max(arrival.distance, least_distance);
        // The balance heuristic, between the strata and the guide.
        const float cosine = std::max(glm::dot(directions[i], normal), 1e-6F);
        float density = cosine / stratum;
        if (guide.share > 0)
            density += static_cast<float>(rays_of(guide, strata)) * guide.lobes->pdf(directions[i]);
        const Color irradiance = arrival.radiance * (cosine / density);
        arrival.radiance = irradiance / stratum;

        const float value = mean(irradiance);
        const vec3 sideways = directions[i] - cosine * normal;
        sum.irradiance += irradiance;
        sum.rotation += value / std::max(cosine, least_cosine) * sideways;
        sum.curvature += value / square(arrival.distance);
        // Neighbours differ by their noise alone, where a difference from the mean would count the scene too.
        sum.variance += count * square(value - std::exchange(previous, value)) / 2;
        // A guided ray is treated as a small source that faces the point.
        if (i >= strata.count()) sum.translation += 3 * value / arrival.distance * sideways;
    }

    sum.translation += frame.to_world({translational_gradient(strata, arrivals), 0});
    return sum;
}

}  // namespace lamplight
