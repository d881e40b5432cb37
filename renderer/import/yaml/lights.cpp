#include <fmt/core.h>

#include "import/yaml/fields.hpp"
#include "import/yaml/sections.hpp"

namespace lamplight::yaml {
namespace {

constexpr NameTable<LightType, 5> type_names{{{"rect", LightType::rect},
                                              {"sphere", LightType::sphere},
                                              {"point", LightType::point},
                                              {"spot", LightType::spot},
                                              {"sun", LightType::sun}}};

struct Keys {
    std::string_view strength;
    std::vector<std::string_view> required;
    std::vector<std::string_view> optional;
};

Keys keys_of(LightType type) {
    switch (type) {
        case LightType::rect:
            return {"radiance", {"position"}, {"direction", "size", "up"}};
        case LightType::sphere:
            return {"radiance", {"position", "radius"}, {}};
        case LightType::point:
            return {"intensity", {"position"}, {}};
        case LightType::spot:
            return {"intensity", {"position"}, {"direction", "inner_angle", "outer_angle"}};
        case LightType::sun:
            break;
    }
    return {"irradiance", {}, {"direction"}};
}

LightType read_type(const Value& light) {
    if (const Value* type = light.find("type")) return choice(*type, type_names);
    light.fail(R"(a light needs "type"; add one of: rect, sphere, point, spot, sun)");
}

void read_light(Scene& scene, const Value& value, std::size_t number) {
    const LightType type = read_type(value);
    const Keys keys = keys_of(type);
    std::vector<std::string_view> known{"type", "name", keys.strength, "color"};
    known.insert(known.end(), keys.required.begin(), keys.required.end());
    known.insert(known.end(), keys.optional.begin(), keys.optional.end());
    const Fields fields{&value, fmt::format("a {} light", name_of(type_names, type)), known};
    for (const std::string_view key : keys.required) fields.require(key);

    Animation& animation = scene.animation;
    LightRig rig{.strength = channel(fields.require(keys.strength), light_color_shape, animation)};
    fields.read("color", surface_color_shape, rig.color, animation);
    fields.read("position", point_shape, rig.position, animation);
    fields.read("direction", direction_shape, rig.direction, animation);
    fields.read("up", direction_shape, rig.up, animation);
    fields.read("size", {2, positive, true}, rig.size, animation);
    fields.read("radius", {1, positive}, rig.radius, animation);
    fields.read("inner_angle", {1, {0, 90, "degrees from the axis, 0 to 90"}}, rig.inner_angle, animation);
    fields.read("outer_angle", {1, {0.001, 90, "degrees from the axis, above 0 and up to 90"}},
                rig.outer_angle, animation);
    if (!rig.inner_angle.keyed() && !rig.outer_angle.keyed() &&
        rig.inner_angle.value.x > rig.outer_angle.value.x) {
        fields.require("inner_angle")
            .fail(fmt::format("inner_angle exceeds outer_angle, which is {}; make it smaller",
                              rig.outer_angle.value.x));
    }

    const Value* name = fields["name"];
    scene.lights.push_back(
        {name != nullptr ? text(*name) : fmt::format("{} light {}", name_of(type_names, type), number),
         type});
    animation.lights.push_back(rig);
}

}  // namespace

void read_lights(Importer& importer, const Value* section) {
    if (section == nullptr) return;
    std::size_t number = 0;
    for (const Value* light : list(*section)) read_light(importer.scene, *light, ++number);
}

}  // namespace lamplight::yaml
