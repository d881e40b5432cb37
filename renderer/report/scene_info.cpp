#include "report/scene_info.hpp"

#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "report/json_text.hpp"
#include "report/text.hpp"

namespace lamplight {
namespace {

constexpr std::size_t names_listed = 8;

bool blocks(const ObjectSurvey& object) {
    return object.solid_triangles + object.sheet_triangles > 0;
}

std::string role_of(const ObjectSurvey& object) {
    if (!blocks(object)) return "Cannot block light";
    if (object.unused_triangles > 0) return "Block light in part";
    return object.sheet_triangles > 0 ? "Block light as surfaces" : "Block light as solids";
}

std::string point_text(const dvec3& p) {
    return fmt::format("({:.7g}, {:.7g}, {:.7g})", p.x, p.y, p.z);
}

std::string list_names(const std::vector<std::string>& names) {
    const std::size_t shown = std::min(names.size(), names_listed);
    std::string text = fmt::format("{}", fmt::join(std::span{names}.first(shown), ", "));
    if (shown < names.size()) text += fmt::format(" and {} more (--json lists all)", names.size() - shown);
    return text;
}

std::string describe_objects(const SceneSurvey& survey) {
    std::map<std::pair<std::string, std::vector<std::string>>, std::vector<std::string>> groups;
    for (const ObjectSurvey& object : survey.objects) {
        groups[{role_of(object), object.reasons}].push_back(object.name);
    }
    std::string text;
    for (const auto& [kind, names] : groups) {
        text += fmt::format("\n{}: {}\n", kind.first, list_names(names));
        for (const std::string& reason : kind.second) text += fmt::format("  - {}\n", reason);
    }
    return text;
}

Json point_json(const dvec3& p) {
    return {p.x, p.y, p.z};
}

Json camera_json(const Camera& camera) {
    Json json{{"name", camera.name},
              {"type", camera.orthographic ? "orthographic" : "perspective"},
              {"position", point_json(camera.to_world[3])},
              {"direction", point_json(-camera.to_world[2])},
              {"up", point_json(camera.to_world[1])}};
    if (camera.orthographic) {
        json["height"] = 2 * camera.half_height;
    } else {
        json["fov"] = camera.fov * 180 / pi;
    }
    return json;
}

}  // namespace

std::string scene_info_text(const Scene& scene, const SceneSurvey& survey) {
    std::string text = scene.file.string() + '\n';
    const auto row = [&](std::string_view label, const std::string& value) {
        text += fmt::format("  {:<11}{}\n", label, value);
    };
    row("triangles", with_thousands(survey.triangles));
    row("objects", with_thousands(survey.objects.size()));
    row("materials", with_thousands(scene.materials.size()));
    row("images", with_thousands(scene.images.size()));
    row("lights", with_thousands(survey.lights));
    if (!survey.bounds.empty())
        row("bounds", point_text(survey.bounds.min) + " to " + point_text(survey.bounds.max));
    for (const Camera& camera : scene.cameras) {
        const std::string lens =
            camera.orthographic ? "orthographic" : fmt::format("fov {:.4g}", camera.fov * 180 / pi);
        row("camera", fmt::format("\"{}\" at {}, {}", camera.name, point_text(camera.to_world[3]), lens));
    }
    for (const FrameRange& range : scene.frames) row("frames", fmt::format("{}-{}", range.first, range.last));
    return printable(text + describe_objects(survey));
}

std::string scene_info_json(const Scene& scene, const SceneSurvey& survey) {
    Json json{{"version", 1},
              {"file", scene.file.string()},
              {"triangles", survey.triangles},
              {"lights", survey.lights},
              {"materials", scene.materials.size()},
              {"images", scene.images.size()},
              {"bounds", nullptr},
              {"cameras", Json::array()},
              {"frames", Json::array()},
              {"objects", Json::array()}};
    if (!survey.bounds.empty()) {
        json["bounds"] = {{"min", point_json(survey.bounds.min)}, {"max", point_json(survey.bounds.max)}};
    }
    for (const Camera& camera : scene.cameras) json["cameras"].push_back(camera_json(camera));
    for (const FrameRange& range : scene.frames) json["frames"].push_back({range.first, range.last});
    for (const ObjectSurvey& object : survey.objects) {
        json["objects"].push_back({{"name", object.name},
                                   {"blocks", blocks(object)},
                                   {"solid_triangles", object.solid_triangles},
                                   {"sheet_triangles", object.sheet_triangles},
                                   {"unused_triangles", object.unused_triangles},
                                   {"reasons", object.reasons}});
    }
    return json_text(json);
}

}  // namespace lamplight
