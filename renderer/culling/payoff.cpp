#include "culling/payoff.hpp"

#include "sampling/sobol.hpp"

namespace lamplight {
namespace {

// Costs in units of one shadow ray, measured on the benchmark scenes.
constexpr double octree_cost = 3e6;
constexpr double triangle_cost = 40;
constexpr double light_pass_cost = 6e4;
constexpr double vertex_cost = 6;
constexpr double group_cost = 0.04;  ///< Of weighing eight lights.
/// A longer list goes through a tree.
constexpr std::size_t most_weighed_groups = 256;
constexpr double coarse_cost = 0.25;  ///< Relative to a full pass.
constexpr double coarse_loss = 0.25;  ///< Of the weighing that a full pass saves.
constexpr double greatest_full_share = 0.06;

/// With fewer blocked rays than this, the lists are hardly shorter than the whole.
constexpr double least_blocked_share = 0.15;
/// A group leaves a list about as often as it is hidden from this many points at once.
constexpr int points_a_proof = 16;
constexpr std::uint32_t survey_rays = 1024;

double vertices_a_frame(const RenderSettings& settings) {
    const double pixels = static_cast<double>(settings.size.x) * settings.size.y;
    // Paths escape or end by roulette, so later bounces add little.
    return pixels * settings.spp * (1 + 0.5 * std::min(settings.bounces, 3));
}

bool is_group_hidden(const World& world, const LightSet& lights, const vec3& origin, vec2 u) {
    const auto first =
        8 * static_cast<std::uint32_t>(double{u.x} * static_cast<double>(lights.groups().size()));
    for (std::uint32_t light = first; light < std::min(first + 8, lights.local_count()); ++light) {
        const LightSample sample = lights.sample(light, origin, u);
        if (sample && !world.occluded(shadow_ray(origin, sample.end))) return false;
    }
    return true;
}

}  // namespace

PassSurvey survey_view(const World& world, const LightSet& lights, const CameraRays& camera,
                       const RenderSettings& settings) {
    int hits = 0;
    int traced = 0;
    int blocked = 0;
    int hidden = 0;
    const auto trace = [&](const Ray& ray, const Surface& surface) {
        if (glm::dot(ray.direction, surface.normal) <= 0) return;
        ++traced;
        blocked += static_cast<int>(world.occluded(ray));
    };
    for (std::uint32_t i = 0; i < survey_rays; ++i) {
        const Ray ray = camera.ray(sobol(i, mix(0, 0)) * vec2{settings.size});
        const Hit hit = world.intersect(ray);
        if (!hit || hit.shape >= world.parts().size()) continue;
        ++hits;
        const Surface surface = world.surface(hit, ray.direction);
        const vec3 origin = surface.origin_towards(surface.normal);
        for (const Sun& sun : lights.suns()) trace({origin, sun.towards}, surface);
        const float u = sobol(i, mix(0, 1)).x;
        hidden += static_cast<int>(is_group_hidden(world, lights, origin, sobol(i, mix(0, 3))));
        const LightPick pick =
            settings.light_sampler == LightSampling::all && lights.local_count() > 0
                ? LightPick{static_cast<std::uint32_t>(double{u} * lights.local_count()), 1}
                : lights.tree(LightTree::Order::kept).pick(origin, surface.normal, u);
        if (pick.chance == 0) continue;
        const LightSample sample = lights.sample(pick.light, origin, sobol(i, mix(0, 2)));
        if (sample) trace(shadow_ray(origin, sample.end), surface);
    }
    return {static_cast<double>(hits) / survey_rays, static_cast<double>(blocked) / std::max(traced, 1),
            static_cast<double>(hidden) / std::max(hits, 1)};
}

PassEffort plan_pass(const World& world, const LightSet& lights, const RenderSettings& settings,
                     const std::function<std::vector<PassSurvey>()>& survey) {
    if (settings.culling != Switch::automatic)
        return settings.culling == Switch::on ? PassEffort::full : PassEffort::none;
    const double vertices = vertices_a_frame(settings) * frame_count(world.scene());
    const double full = octree_cost + triangle_cost * static_cast<double>(world.triangle_count()) +
                        light_pass_cost * lights.size();
    const bool is_short = settings.light_sampler == LightSampling::automatic &&
                          full > greatest_full_share * vertex_cost * vertices;
    const double pass = is_short ? coarse_cost * full : full;

    // The most that a vertex can gain: its rays, or with lists about its whole cost, as less noise.
    double gain = 1 + static_cast<double>(lights.suns().size());
    if (settings.light_sampler == LightSampling::all) gain = lights.size() / 2.0;
    const bool weighs = settings.light_sampler != LightSampling::all &&
                        settings.light_sampler != LightSampling::tree && lights.local_count() > 1;
    if (weighs) gain = vertex_cost / 2;
    // More lights go through a tree, whose cost hardly falls with their number.
    const std::size_t groups = lights.groups().size();
    const double weighing =
        weighs && groups <= most_weighed_groups ? group_cost * static_cast<double>(groups) : 0;
    if (vertices * (gain + weighing) < pass) return PassEffort::none;
    const std::vector<PassSurvey> views = survey();
    double saved = 0;
    double gained = 0;
    for (const auto& [covered, blocked, hidden] : views) {
        if (blocked <= least_blocked_share) continue;
        const double lit = vertices * covered / static_cast<double>(views.size());
        saved += lit * weighing * std::pow(hidden, points_a_proof);
        gained += lit * gain * blocked;
    }
    if (!(gained + saved > pass)) return PassEffort::none;
    return is_short && coarse_loss * saved < full - pass ? PassEffort::coarse : PassEffort::full;
}

bool moving_light_pays(const LightSet& lights, std::uint32_t light, const RenderSettings& settings) {
    const bool always_sampled = settings.light_sampler == LightSampling::all || light >= lights.local_count();
    const double rays = vertices_a_frame(settings) / (always_sampled ? 1 : lights.local_count());
    // Perhaps half of them face it, and half of those are blocked.
    return rays / 4 > light_pass_cost;
}

}  // namespace lamplight
