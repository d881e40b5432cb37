#include <map>

#include <fmt/core.h>

#include "import/photometry/photometry_file.hpp"
#include "import/text.hpp"
#include "import/yaml/fields.hpp"
#include "import/yaml/sections.hpp"
#include "scene/setting_table.hpp"

namespace lamplight::yaml {
namespace {

constexpr NameTable<LightType, 6> type_names{{{"rect", LightType::rect},
                                              {"disk", LightType::disk},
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
            return {"radiance", {"position"}, {"direction", "size", "up", "profile", "mirror", "visible"}};
        case LightType::disk:
        case LightType::sphere:
            return {"radiance", {"position", "radius"}, {"direction", "up", "profile", "mirror", "visible"}};
        case LightType::point:
            return {"intensity", {"position"}, {"direction", "up", "profile", "mirror"}};
        case LightType::spot:
            return {"intensity", {"position"}, {"direction", "inner_angle", "outer_angle"}};
        case LightType::sun:
            break;
    }
    return {"irradiance", {}, {"direction", "angle", "visible"}};
}

LightType read_type(const Value& light) {
    if (const Value* type = light.find("type")) return choice(*type, type_names);
    light.fail(R"(a light needs "type"; add one of: rect, disk, sphere, point, spot, sun)");
}

using Profiles = std::map<std::pair<std::filesystem::path, bool>, std::shared_ptr<const Photometry>>;

void read_light(Importer& importer, Profiles& profiles, const Value& value, std::size_t number) {
    Scene& scene = importer.scene;
    const LightType type = read_type(value);
    const Keys keys = keys_of(type);
    std::vector<std::string_view> known{"type", "name", keys.strength, "color", "gain", "group"};
    known.insert(known.end(), keys.required.begin(), keys.required.end());
    known.insert(known.end(), keys.optional.begin(), keys.optional.end());
    const Fields fields{&value, fmt::format("a {} light", name_of(type_names, type)), known};
    for (const std::string_view key : keys.required) fields.require(key);

    Animation& animation = scene.animation;
    Light light{fmt::format("{} light {}", name_of(type_names, type), number), type};
    if (const Value* name = fields["name"]) light.name = text(*name);
    if (const Value* flag = fields["visible"]) light.visible = boolean(*flag);
    if (const Value* group = fields["group"]) light.group = read_group(scene, *group);
    if (const Value* name = fields["profile"]) {
        const bool mirrored = fields["mirror"] != nullptr && boolean(*fields["mirror"]);
        const auto [entry, fresh] = profiles.try_emplace({file_path(*name), mirrored});
        if (fresh) entry->second = read_photometry(importer, entry->first.first, mirrored);
        light.profile = entry->second;
    }

    LightRig rig{.in_candela = light.profile && fields[keys.strength] == nullptr};
    rig.strength = rig.in_candela ? Channel{dvec4{light.profile->peak}}
                                  : channel(fields.require(keys.strength), light_color_shape, animation);
    fields.read("gain", {1, non_negative}, rig.gain, animation);
    fields.read("angle", {1, {0, 180, "degrees from 0 to 180"}}, rig.angle, animation);
    fields.read("color", surface_color_shape, rig.color, animation);
    fields.read("position", point_shape, rig.position, animation);
    fields.read("direction", direction_shape, rig.direction, animation);
    fields.read("up", direction_shape, rig.up, animation);
    fields.read("size", {2, positive, true}, rig.size, animation);
    fields.read("radius", {type == LightType::disk ? 2 : 1, positive, true}, rig.radius, animation);
    fields.read("inner_angle", {1, {0, 90, "degrees from the axis, 0 to 90"}}, rig.inner_angle, animation);
    fields.read("outer_angle", {1, {0.001, 90, "degrees from the axis, above 0 and up to 90"}},
                rig.outer_angle, animation);
    if (!rig.inner_angle.keyed() && !rig.outer_angle.keyed() &&
        rig.inner_angle.value.x > rig.outer_angle.value.x) {
        fields.require("inner_angle")
            .fail(fmt::format("inner_angle exceeds outer_angle, which is {}; make it smaller",
                              rig.outer_angle.value.x));
    }

    scene.lights.push_back(std::move(light));
    animation.lights.push_back(rig);
}

}  // namespace

void read_lights(Importer& importer, const Value* section) {
    if (section == nullptr) return;
    std::size_t number = 0;
    Profiles profiles;
    for (const Value* light : list(*section)) read_light(importer, profiles, *light, ++number);
}

int read_group(Scene& scene, const Value& name) {
    constexpr std::size_t longest = 200;
    const std::string& group = text(name);
    const auto known = std::ranges::find(scene.groups, group);
    if (known != scene.groups.end()) return static_cast<int>(known - scene.groups.begin());
    bool taken = false;
    for (int aov = 0; aov < static_cast<int>(Aov::groups); ++aov)
        taken = taken || group == name_of(static_cast<Aov>(aov));
    if (taken || group.empty() || group.size() > longest || group.find('\0') != std::string::npos)
        name.fail(fmt::format("{} cannot name a layer of its own; choose another name, of at most {} bytes",
                              quote(group), longest));
    if (scene.groups.size() > limits::light_groups)
        name.fail(fmt::format("there are over {} light groups; join some", limits::light_groups));
    scene.groups.push_back(group);
    return static_cast<int>(scene.groups.size()) - 1;
}

}  // namespace lamplight::yaml
