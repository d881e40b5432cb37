#include "integrators/path_tracer.hpp"

#include "integrators/path_budget.hpp"
#include "integrators/vertex_patch.hpp"
#include "materials/shading.hpp"

namespace lamplight {
namespace {

/// A path whose throughput has fallen below this plays roulette.
constexpr float roulette_throughput = 0.25F;
constexpr int steps_before_roulette = 8;
constexpr float least_survival = 0.05F;

/// Without bounces, a broad lobe's own samples only help with large emitters that are mostly hidden.
constexpr float least_bsdf_rate = 0.5F;

/// Even a stack of panes ends somewhere.
constexpr int most_panes = 256;

const LightField::Cell* cell_of(const RenderContext& context, const Vertex& vertex) {
    const bool is_known =
        context.field != nullptr && vertex.bsdf.is_non_specular() && !vertex.bsdf.is_translucent();
    return is_known ? context.field->find(vertex.origin, vertex.surface.normal) : nullptr;
}

std::span<const LightFactors> factors_of(const RenderContext& context, const Vertex& vertex) {
    const bool learns = vertex.cell != nullptr && context.settings.light_sampler == LightSampling::automatic;
    return learns ? context.field->factors_of(*vertex.cell) : std::span<const LightFactors>{};
}

/// The most lights to draw at a first vertex. Where paths go on, they cost more and bring noise of their own.
int first_draws(const RenderContext& context, bool paths_go_on) {
    if (paths_go_on) return 4;
    return context.lights.are_simple() ? 16 : 10;
}

/// At the end of a path, where a ray only looks for lights.
float last_bsdf_rate(const RenderContext& context, const Vertex& vertex) {
    if (vertex.submerged) return 1;
    if (vertex.bsdf.is_lambertian() && context.lights.are_simple()) return 0;
    const Environment& sky = context.lights.environment();
    const bool thins =
        context.settings.bounces == 0 && vertex.step == 0 && (sky.is_black() || sky.is_sampled());
    return thins ? std::lerp(1.0F, least_bsdf_rate, vertex.bsdf.broad_share()) : 1;
}

}  // namespace

PathTracer::PathTracer(const RenderContext& context)
    : context_{context}, world_{context.world}, direct_{context, sampler_} {
    // References to vertices are held while another is added.
    vertices_.reserve(RunSampler::lanes + 1);
}

void PathTracer::shade_first_vertices(const CameraRays* camera, int count, PixelLayers* layers) {
    const int draws = first_draws(context_, context_.settings.bounces > 0 && cache_ == nullptr);
    std::array<std::span<const Vertex>, RunSampler::lanes> patches;
    std::size_t patch_count = 0;
    for (std::span<Vertex> rest = vertices_; !rest.empty(); ++patch_count) {
        const Vertex& leader = rest[0];
        const float distance = glm::distance(leader.origin, paths_[leader.lane].ray.origin);
        const auto members = patches[patch_count] =
            camera != nullptr ? rest.first(gather_patch(rest, distance, camera->pixel_width(distance)))
                              : rest;
        rest = rest.subspan(members.size());

        const LightField::Cell* cell = cell_of(context_, leader);
        for (Vertex& vertex : std::span{vertices_}.subspan(members.data() - vertices_.data(), members.size()))
            vertex.cell = cell;
        if (!leader.bsdf.is_non_specular()) continue;
        LightChoice& choice = choices_[patch_count];
        choice.prepare(context_, patch_around(members), leader.lists, draws, factors_of(context_, leader));
        choice.apportion(count);
        direct_.sample(members, choice, true);
        if (layers != nullptr)
            layers->candidates +=
                static_cast<float>((context_.lights.suns().size() + choice.listed_lights()) * members.size());
    }
    direct_.flush();

    if (context_.field != nullptr && context_.field->guides) {
        float sum = 0;
        for (const Path& path : std::span{paths_}.first(count)) sum += mean(path.direct);
        for (const Vertex& vertex : vertices_) sum += PathBudget::expected_indirect(vertex);
        budget_ = PathBudget{sum / static_cast<float>(count) + context_.field->black_level};
    }
    DirectionChoice directions;
    for (std::size_t i = 0; i < patch_count; ++i) {
        directions.prepare(context_, patches[i][0]);
        for (const Vertex& vertex : patches[i]) branch(vertex, choices_[i], directions);
    }
}

void PathTracer::branch(const Vertex& vertex, const LightChoice& lights, const DirectionChoice& directions) {
    if (vertex.bsdf_rate == 0) return;
    Path& trunk = paths_[vertex.lane];
    // Whole branches keep the strata of the run.
    const float rate = vertex.bsdf_rate < 1 ? vertex.bsdf_rate : std::round(budget_.branches(vertex));
    if (rate < 1 && sampler_.get(vertex.lane, dimension_of(vertex.step, Use::lobe)).y >= rate) return;
    for (int i = 0; static_cast<float>(i) < rate; ++i) {
        Path path = trunk;
        path.lane += i * RunSampler::lanes;
        path.direct = path.indirect = path.emitted = Color{0};
        if (!scatter(path, vertex, lights, directions)) continue;
        path.throughput /= rate;
        const float alpha = path.alpha;
        follow(path, world_.intersect(path.ray));
        trunk.direct += path.direct;
        trunk.indirect += path.indirect;
        trunk.emitted += path.emitted;
        trunk.alpha += path.alpha - alpha;
    }
}

void PathTracer::follow(Path& path, Hit hit) {
    DirectionChoice directions;
    for (; arrive(path, hit); hit = world_.intersect(path.ray)) {
        Vertex& vertex = vertices_.back();
        vertex.cell = cell_of(context_, vertex);
        LightChoice& lights =
            path.departure.choice == &choices_.back() ? choices_[RunSampler::lanes] : choices_.back();
        if (vertex.bsdf.is_non_specular() && !is_black(vertex.throughput)) {
            lights.prepare(context_, patch_at(vertex), vertex.lists, 1, factors_of(context_, vertex));
            if (const auto irradiance = lights.irradiance())
                lights.thin(budget_.light_chance(vertex, *irradiance));
            direct_.sample({&vertex, 1}, lights, false);
        }
        bool goes_on = vertex.bsdf_rate > 0 && survives(path, vertex);
        if (goes_on) {
            directions.prepare(context_, vertex);
            goes_on = scatter(path, vertex, lights, directions);
        }
        vertices_.pop_back();
        if (!goes_on) return;
    }
}

bool PathTracer::survives(Path& path, Vertex& vertex) {
    float survival = 1;
    if (budget_.knows(vertex)) {
        survival = budget_.survival(vertex);
    } else if (path.bounces > 0 || path.step >= steps_before_roulette) {
        const float reflectance =
            is_black(vertex.bsdf.transmittance())
                ? vertex.bsdf.broad_share() * (max_component(vertex.bsdf.albedo()) - 1) + 1
                : 1;
        survival =
            std::max(max_component(path.throughput) * reflectance / roulette_throughput, least_survival);
    }
    if (survival >= 1) return true;
    path.throughput /= survival;
    vertex.throughput /= survival;
    return sampler_.get(path.lane, dimension_of(path.step, Use::lobe)).y < survival;
}

inline void PathTracer::add_emission(Path& path, const Color& radiance, float light_pdf, int group) {
    const Color light = path.throughput * radiance * power_heuristic(path.departure.pdf, light_pdf);
    const bool direct = path.bounces <= path.direct_bounces || path.gathers;
    (direct ? path.direct : path.indirect) += light;
    if (groups_ > 0) group_sums(path, direct)[group] += light;
    if (path.bounces == 0 && path.sharp) path.emitted += light;
}

float PathTracer::light_pdf(const Path& path, const Emission& emission) const {
    const Departure& from = path.departure;
    if (from.choice == nullptr || emission.pdf == 0) return 0;
    return emission.pdf * from.choice->rate(from.origin, from.horizon, emission.light);
}

void PathTracer::escape(Path& path) {
    const LightSet& lights = context_.lights;
    const Environment& sky = lights.environment();
    if (path.unbent && context_.settings.transparent) {
        path.alpha -= mean(path.throughput);
        return;
    }
    for (const Sun& sun : lights.suns()) {
        const LightSample seen =
            sun.has_size() && (sun.visible || !path.unbent) ? sun.look(path.ray) : LightSample{};
        if (seen)
            add_emission(path, seen.weight * seen.pdf, path.departure.choice != nullptr ? seen.pdf : 0,
                         sun.group);
    }
    if (!sky.is_black()) {
        add_emission(
            path, sky.radiance(path.ray.direction),
            path.departure.choice != nullptr ? lights.sky_pdf(path.departure.origin, path.ray.direction) : 0,
            world_.scene().background.group);
    }
}

void PathTracer::pass_unseen_lamps(Path& path, float distance) {
    Ray ray = path.ray;
    ray.far = std::min(ray.far, distance);
    while (const Hit hit = world_.next_unseen_lamp(ray)) {
        const vec3& from = path.departure.origin;
        add_emission(path, hit.shape < world_.parts().size()
                               ? context_.lights.emission(world_.surface(hit, ray.direction), ray, from)
                               : context_.lights.sphere_emission(hit, ray, from));
    }
}

bool PathTracer::arrive(Path& path, Hit hit) {
    const LightSet& lights = context_.lights;
    hit = world_.resolve(hit, path.ray.direction);
    if (world_.has_see_through()) {
        hit = alpha_test(world_, path.ray, hit,
                         sampler_.get(path.lane, dimension_of(path.step, Use::choice)).y);
    }
    if (world_.has_unseen_lamps() && !path.unbent) pass_unseen_lamps(path, hit.distance * (1 + 0x1p-19F));
    if (!hit) {
        escape(path);
        return false;
    }
    if (hit.shape >= world_.parts().size()) {
        add_emission(path, lights.sphere_emission(hit, path.ray,
                                                  path.step == 0 ? path.ray.origin : path.departure.origin));
        return false;
    }

    const Surface surface = world_.surface(hit, path.ray.direction);
    if (!is_black(surface.part->material->emission))
        add_emission(path, lights.emission(surface, path.ray, path.departure.origin));
    if (surface.part->material->unlit && path.sharp && path.direct_bounces > 0) {
        const Color color = base_color_at(world_.scene(), surface);
        add_emission(path, color, 0, world_.group_of(hit.shape));
        note_features(path, color, surface.normal);
        return false;
    }
    const bool spent = path.bounces > context_.settings.bounces || is_black(path.onward);
    if (spent && surface.part->material->transmission == 0) return false;
    path.length += hit.distance;
    add_vertex(path, surface, shade(world_.scene(), surface, -path.ray.direction, path.clear), spent);
    return true;
}

void PathTracer::add_vertex(Path& path, const Surface& surface, const Shading& shading, bool spent) {
    Vertex& vertex = vertices_.emplace_back(surface, shading, -path.ray.direction);
    vertex.throughput = spent ? Color{0} : path.throughput * path.onward;
    vertex.sum = path.bounces == 0 ? &path.direct : &path.indirect;
    vertex.lane = path.lane;
    vertex.step = path.step;
    vertex.group_sums = group_sums(path, path.bounces == 0);
    vertex.submerged = path.submerged;
    vertex.cullable = context_.culling != nullptr && context_.culling->covers(*surface.part, vertex.lift > 0);
    if (vertex.cullable) {
        vertex.lists.fill(context_.culling->find_list(vertex.origin));
        if (vertex.lift > 0) vertex.lists[1] = context_.culling->find_list(vertex.lifted_origin());
        if (vertex.bsdf.is_translucent())
            vertex.lists[1] = context_.culling->find_list(surface.origin_towards(-surface.normal));
    }
    const bool bounces_left = path.bounces < context_.settings.bounces;
    if (cache_ != nullptr && path.sharp && bounces_left && !is_black(vertex.bsdf.diffuse_albedo())) {
        const CachedLight light = cache_->at(vertex, -path.ray.direction, path.length);
        path.indirect += vertex.throughput * vertex.bsdf.diffuse_albedo() * light.irradiance / pi;
        vertex.cached = light.coverage;
    }
    if (!bounces_left || vertex.cached >= 1) vertex.bsdf_rate = last_bsdf_rate(context_, vertex);

    if (path.features != nullptr && (vertex.bsdf.is_non_specular() || vertex.bsdf.is_lambertian()))
        note_features(path, vertex.bsdf.albedo(), vertex.bsdf.normal());
}

void PathTracer::note_features(Path& path, const Color& albedo, const vec3& normal) {
    if (path.features == nullptr) return;
    path.features->albedo += glm::min(path.throughput * albedo, 1.0F);
    path.features->normal += normal;
    path.features = nullptr;
}

bool PathTracer::scatter(Path& path, const Vertex& vertex, const LightChoice& lights,
                         const DirectionChoice& directions) {
    if (path.step >= context_.settings.bounces + most_panes) return false;
    const BsdfSample sample =
        directions.sample(vertex.bsdf, sampler_.get(path.lane, dimension_of(path.step, Use::direction)),
                          sampler_.get(path.lane, dimension_of(path.step, Use::lobe)).x);
    if (is_black(sample.weight)) return false;
    const bool straight = sample.kind == BsdfSample::Kind::straight;
    const bool spread = sample.kind == BsdfSample::Kind::spread;
    LAMPLIGHT_ASSERT(!spread || sample.pdf > 0);
    const vec3 direction = straight ? path.ray.direction : sample.direction;
    // Three panes have six surfaces, and a gem many more. They would use up the bounces meant for light.
    const bool in_glass =
        glm::dot(direction, vertex.bsdf.horizon()) < 0 || (vertex.bsdf.refracts() && !vertex.surface.front);
    const bool passes = in_glass && !spread;
    path.throughput = (passes ? path.throughput : vertex.throughput) * sample.weight;
    if (is_black(path.throughput) || !vertex.can_leave(world_, direction)) return false;
    // The far plane holds behind a pane too.
    const float far =
        straight ? path.ray.far - glm::distance(path.ray.origin, vertex.surface.position) : infinity;
    path.ray = {vertex.origin_towards(direction), direction, 0, std::max(far, 0.0F), path.ray.time};
    if (path.step++ == 0) path.departure.origin = vertex.origin;
    if (straight) return true;

    path.unbent = false;
    path.submerged = vertex.leads_inside(direction);
    path.departure = {vertex.eye(), vertex.horizon(), spread ? &lights : nullptr,
                      vertex.bsdf_rate * sample.pdf};
    path.bounces += static_cast<int>(!in_glass);
    if (!passes) {
        path.gathers = false;
        path.onward = vertex.cached > 0
                          ? 1.0F - vertex.cached * sample.diffuse_weight / glm::max(sample.weight, 1e-30F)
                          : Color{1};
    }
    if (spread) {
        path.sharp = false;
        path.clear = context_.settings.glass == Glass::clear && !path.submerged;
    }
    return true;
}

}  // namespace lamplight
