#include "training/portal_search.hpp"

namespace lamplight {
namespace {

constexpr std::uint32_t pilot_paths = 2048;
constexpr std::uint32_t most_searching_paths = 1 << 16;
constexpr std::size_t enough_escapes = 2000;
constexpr int path_length = 2;
/// If more of the rays than this escape, portals would gain less than their shadow rays cost.
constexpr float open_share = 0.12F;

constexpr std::size_t seeds_a_round = 8;
constexpr std::size_t least_crossings = 6;
/// A portal must make its rays this many times likelier than the BSDF does.
constexpr float least_gain = 3;

struct Escape {
    Ray ray;
    float pdf;
};

/// Where an escape crosses a plane, in that plane's axes.
struct Crossing {
    vec2 point;
    float log_gain;  ///< Of a portal of unit area.
    std::size_t escape;
};

struct Fit {
    Portal plane{};
    std::vector<Crossing> crossings;
    float score = 0;
};

class Survey {
public:
    Survey(const World& world, const LightSet& lights, const Viewers& viewers) {
        for (std::uint32_t path = 0; path < most_searching_paths && escapes.size() < enough_escapes; ++path) {
            if (path == pilot_paths && !is_worthwhile()) break;
            follow(world, lights, viewers, path);
        }
        if (!is_worthwhile()) escapes.clear();
    }

    std::vector<Escape> escapes;

private:
    /// Where the path's first bounce ray starts, and the normal there.
    static std::optional<Probe> start_of(const World& world, const Viewers& viewers, std::uint32_t path) {
        if (!viewers.probes.empty())
            return Probe{viewers.probe_of(path).ray_origin(), viewers.probe_of(path).normal};
        const Ray ray = viewers.path(path, Glass::clear).ray;
        return landing(world, ray, world.intersect(ray));
    }

    static std::optional<Probe> landing(const World& world, const Ray& ray, const Hit& hit) {
        if (hit.shape >= world.parts().size()) return std::nullopt;
        const Surface surface = world.surface(hit, ray.direction);
        return Probe{surface.origin_towards(surface.normal), surface.normal};
    }

    /// Openings are sought among the opaque surfaces alone, whatever glazes them.
    void follow(const World& world, const LightSet& lights, const Viewers& viewers, std::uint32_t path) {
        std::optional<Probe> next = start_of(world, viewers, path);
        for (int step = 0; step < path_length && next; ++step) {
            const Probe surface = *next;
            const vec3 local = sample_cosine_hemisphere(sobol(path, mix(2, step)));
            const Ray ray{surface.origin, Frame{surface.normal}.to_world(local)};
            const Hit hit = world.intersect(ray);
            next = landing(world, ray, hit);
            ++rays_;
            if (!hit) {
                escapes.push_back({ray, local.z / pi});
                sky_ += pi * mean(lights.environment().radiance(ray.direction));
            }
            if (path >= pilot_paths) continue;
            ++lamp_samples_;
            const LightPick pick =
                lights.tree().pick(ray.origin, surface.normal, sobol(path, mix(3, step)).x);
            const LightSample sample =
                pick.chance > 0 ? lights.sample(pick.light, ray.origin, vec2{0.5F}) : LightSample{};
            if (sample && !world.occluded(shadow_ray(ray.origin, sample.end)))
                lamps_ += mean(sample.weight) * std::max(glm::dot(sample.direction, surface.normal), 0.0F) /
                          pick.chance;
        }
    }

    /// Whether the sky, found by luck, would be the noisier part of the light. It may be rare, so the pilot
    /// goes on if it has not found it at all.
    bool is_worthwhile() const {
        if (escapes.empty()) return rays_ > 0;
        const double share = static_cast<double>(escapes.size()) / rays_;
        const double sky = sky_ / rays_;
        return share < open_share && sky / std::sqrt(share) > sky + lamps_ / lamp_samples_;
    }

    double rays_ = 0;
    double lamp_samples_ = 0;
    double sky_ = 0;
    double lamps_ = 0;
};

/// The planes of the surfaces that are nearest beside an escaping ray: a wall around a window, say.
std::vector<Portal> planes_beside(const World& world, const Ray& ray) {
    std::vector<Portal> planes;
    const Frame about{ray.direction};
    for (int side = 0; side < 6; ++side) {
        for (int step = 0; step < 10; ++step) {
            const vec2 aside = std::ldexp(0.003F, step) * on_circle(static_cast<float>(side) / 6);
            const vec3 direction = glm::normalize(about.to_world({aside, 1}));
            const Hit hit = world.intersect({ray.origin, direction});
            if (!hit || hit.shape >= world.parts().size()) continue;
            const Surface surface = world.surface(hit, direction);
            const vec3 level = glm::cross(surface.normal, vec3{0, 1, 0});
            const vec3 right = glm::length(level) > 0.01F ? glm::normalize(level) : Frame{surface.normal}.x;
            planes.push_back({surface.position, -surface.normal, right, glm::cross(right, surface.normal)});
            break;
        }
    }
    return planes;
}

std::optional<Crossing> cross(const Portal& plane, std::span<const Escape> escapes, std::size_t index) {
    const auto& [ray, pdf] = escapes[index];
    const float cosine = glm::dot(ray.direction, plane.outward);
    const float distance = glm::dot(plane.center - ray.origin, plane.outward) / cosine;
    if (!(cosine > 0.01F && distance > 0)) return std::nullopt;
    const vec3 point = ray.origin + distance * ray.direction - plane.center;
    return Crossing{{glm::dot(point, plane.right), glm::dot(point, plane.up)},
                    std::log(square(distance) / (cosine * pdf)),
                    index};
}

/// The rectangle about the seed's crossing that makes the escapes likeliest.
Fit fit_rectangle(const Portal& plane, std::span<const Escape> escapes, std::size_t seed) {
    const std::optional<Crossing> center = cross(plane, escapes, seed);
    if (!center) return {};
    Fit fit{plane};
    for (std::size_t i = 0; i < escapes.size(); ++i) {
        if (const auto crossing = cross(plane, escapes, i)) fit.crossings.push_back(*crossing);
    }
    std::ranges::stable_sort(fit.crossings, {},
                             [&](const Crossing& c) { return glm::distance(c.point, center->point); });
    BasicBox<2, float> bounds;
    float log_gains = 0;
    std::size_t best = 0;
    for (std::size_t count = 1; count <= fit.crossings.size(); ++count) {
        bounds.extend(fit.crossings[count - 1].point);
        log_gains += fit.crossings[count - 1].log_gain;
        const float score =
            log_gains - static_cast<float>(count) * std::log(least_gain * bounds.size().x * bounds.size().y);
        if (count >= least_crossings && score > fit.score && std::isfinite(score))
            std::tie(fit.score, best) = std::pair{score, count};
    }
    fit.crossings.resize(best);
    return fit;
}

/// One portal around the crossings, or several if there are gaps between them, as in a row of windows.
void add_portals(const Portal& plane, std::span<Crossing> crossings, std::vector<Portal>& portals) {
    BasicBox<2, float> bounds;
    for (const Crossing& crossing : crossings) bounds.extend(crossing.point);
    const auto count = static_cast<float>(crossings.size());
    for (int axis = 0; axis < 2; ++axis) {
        std::ranges::stable_sort(crossings, {}, [&](const Crossing& c) { return c.point[axis]; });
        // Chance leaves gaps of a few times the mean spacing, and a glazing bar is not worth a portal.
        const float least_gap = bounds.size()[axis] * std::max(12 / count, 0.05F);
        for (std::size_t i = 1; i < crossings.size(); ++i) {
            if (crossings[i].point[axis] - crossings[i - 1].point[axis] <= least_gap) continue;
            add_portals(plane, crossings.first(i), portals);
            return add_portals(plane, crossings.subspan(i), portals);
        }
    }
    if (crossings.size() < least_crossings || !(bounds.size().x * bounds.size().y > 0)) return;
    Portal& portal = portals.emplace_back(plane);
    portal.center += bounds.center().x * plane.right + bounds.center().y * plane.up;
    // The outermost crossings fall short of the rim.
    portal.half_size = bounds.size() * (0.51F + 3 / count);
    portal.importance = count / portal.area();
}

}  // namespace

std::vector<Portal> find_portals(const World& world, const LightSet& lights, const Viewers& viewers) {
    if (lights.environment().is_black()) return {};
    std::vector<Escape> escapes = Survey{world, lights, viewers}.escapes;
    std::vector<Portal> portals;
    for (std::size_t round = 0; round < Portals::most && escapes.size() >= least_crossings; ++round) {
        Fit best;
        for (std::size_t i = 0; i < seeds_a_round; ++i) {
            const std::size_t seed = i * escapes.size() / seeds_a_round;
            for (const Portal& plane : planes_beside(world, escapes[seed].ray)) {
                if (Fit fit = fit_rectangle(plane, escapes, seed); fit.score > best.score)
                    best = std::move(fit);
            }
        }
        if (best.crossings.empty()) break;
        add_portals(best.plane, best.crossings, portals);
        for (const Crossing& crossing : best.crossings) escapes[crossing.escape].pdf = 0;
        std::erase_if(escapes, [](const Escape& escape) { return escape.pdf == 0; });
    }
    std::ranges::stable_sort(portals, std::greater{},
                             [](const Portal& p) { return p.importance * p.area(); });
    portals.resize(std::min(portals.size(), Portals::most));
    return portals;
}

}  // namespace lamplight
