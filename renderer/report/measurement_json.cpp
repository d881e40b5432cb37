#include "report/json_text.hpp"
#include "report/measurement_report.hpp"

namespace lamplight {
namespace {

Json or_null(std::optional<double> value) {
    return value ? Json(*value) : Json();
}

Json image_json(const RenderSettings& settings) {
    return {
        {"size", {settings.size.x, settings.size.y}}, {"spp", settings.spp}, {"bounces", settings.bounces}};
}

Json pass_json(const VisibilityStatistics& pass) {
    Json json = pass;
    json["seconds"] = pass.seconds;
    return json;
}

Json sweep_json(const std::vector<SweepPoint>& sweep) {
    Json points = Json::array();
    for (const SweepPoint& point : sweep) {
        Json& json = points.emplace_back(pass_json(point.visibility));
        json["catch_rate"] = or_null(point.catch_rate);
        json["speed_up"] = point.speed_up;
    }
    return points;
}

}  // namespace

std::string measurement_json(const Measurement& m) {
    Json noise = Json::array();
    for (const NoiseComparison& pair : m.noise) {
        noise.push_back({{"bounces", pair.bounces},
                         {"spp", pair.spp},
                         {"auto", {{"seconds", pair.auto_seconds}, {"relative_mse", pair.auto_variance}}},
                         {"tree", {{"seconds", pair.tree_seconds}, {"relative_mse", pair.tree_variance}}},
                         {"speed_up", or_null(pair.speed_up())}});
    }
    Json lights = Json::array();
    for (const auto& [name, rays] : m.lights) {
        Json& json = lights.emplace_back(Json{{"name", name}});
        json.update(rays);
        json["wrongly_culled"] = rays.wrongly_culled;
    }
    return json_text({
        {"version", 1},
        {"scene", m.scene},
        {"triangles", m.triangles},
        {"lights", m.lights.size()},
        {"threads", m.threads},
        {"measured", image_json(m.sample)},
        {"shadow_rays", m.with_culling},
        {"shadow_rays_without_culling", m.without_culling},
        {"wrongly_culled", m.with_culling.wrongly_culled},
        {"catch_rate", or_null(m.catch_rate())},
        {"visibility", pass_json(m.visibility)},
        {"peak_memory_bytes", m.peak_memory_bytes},
        {"seconds", {{"culling_off", m.seconds_without_culling}, {"culling_on", m.seconds_with_culling}}},
        {"speed_up", {{"all", m.speed_up()}, {"tree", or_null(m.noise.back().speed_up())}}},
        {"equal_noise", noise},
        {"frame", image_json(m.frame)},
        {"break_even_frames",
         {{"all", or_null(m.break_even_against_all())}, {"tree", or_null(m.break_even_against_tree())}}},
        {"sweep", {{"octree_depth", sweep_json(m.depth_sweep)}, {"keep_levels", sweep_json(m.level_sweep)}}},
        {"per_light", lights},
    });
}

}  // namespace lamplight
