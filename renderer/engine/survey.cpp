#include "engine/survey.hpp"

#include "culling/pass_input.hpp"
#include "lights/buried_lights.hpp"

namespace lamplight {
namespace {

const char* why_unused(const Part& part) {
    if (part.moves) return "it moves";
    if (part.shared) return "it is one of too many instances to copy, so only large triangles of it block";
    if (part.material->alpha_mode == AlphaMode::mask)
        return "its material is a cut-out (alpha mask), so only triangles without holes block";
    if (part.material->alpha_mode == AlphaMode::blend) return "its material is blended (alpha)";
    return "its material transmits light";
}

void add_reason(ObjectSurvey& object, const std::string& reason) {
    if (std::ranges::find(object.reasons, reason) == object.reasons.end()) object.reasons.push_back(reason);
}

}  // namespace

SceneSurvey survey_scene(const Scene& scene, const Log& log) {
    World world{scene};
    if (log) {
        world.set_pose(world.exposure_at(world.motion().keyed.first));
        warn_of_buried_lights(world, log);
    }
    SceneSurvey survey{.triangles = world.triangle_count(), .lights = LightSet{world}.size()};
    for (const Instance& instance : scene.instances) survey.objects.push_back({instance.name});

    const std::vector<bool> solid = visibility::find_solid_faces(plain_faces(world));
    auto face = solid.begin();
    for (const Part& part : world.parts()) {
        const auto count = std::ssize(part.primitive->triangles);
        const auto first = face;
        if (!part.moves && !part.shared) face += count;
        if (part.is_panel) continue;
        survey.bounds.extend(
            {dvec3{part.bounds.min} + world.origin(), dvec3{part.bounds.max} + world.origin()});
        ObjectSurvey& object = survey.objects[part.source];
        if (!can_block(part)) {
            object.unused_triangles += count;
            add_reason(object, why_unused(part));
            continue;
        }
        const auto closed = std::count(first, face, true);
        object.solid_triangles += closed;
        object.sheet_triangles += count - closed;
        if (closed < count)
            add_reason(object, "its mesh is open, so it blocks as a surface and not as a volume");
    }
    return survey;
}

}  // namespace lamplight
