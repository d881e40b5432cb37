#include "import/yaml/fields.hpp"
#include "import/yaml/sections.hpp"

namespace lamplight::yaml {
namespace {

/// A path, or a map with the path and how the image is laid on.
Texture read_texture(Importer& importer, const Value* value, bool srgb) {
    if (value == nullptr) return {};
    if (value->kind != Value::Kind::map)
        return {.image = importer.add_image(file_path(*value)), .srgb = srgb};

    const Fields fields{value, "a texture", {"file", "scale", "offset", "wrap"}};
    Texture texture{.image = importer.add_image(file_path(fields.require("file"))), .srgb = srgb};
    if (const Value* scale = fields["scale"]) {
        const vec2 repeats = vector(*scale, {2, {}, true});
        texture.transform[0].x = repeats.x;
        texture.transform[1].y = repeats.y;
    }
    if (const Value* offset = fields["offset"]) texture.transform[2] = vector(*offset, {2});
    if (const Value* wrap = fields["wrap"]) {
        constexpr NameTable<Wrap, 3> names{
            {{"repeat", Wrap::repeat}, {"clamp", Wrap::clamp}, {"mirror", Wrap::mirror}}};
        texture.wrap_u = texture.wrap_v = choice(*wrap, names);
    }
    return texture;
}

void read_alpha(const Fields& fields, Material& material) {
    fields.read("alpha", fraction, material.alpha);
    fields.read("alpha_cutoff", fraction, material.alpha_cutoff);
    if (material.alpha < 1) material.alpha_mode = AlphaMode::blend;
    if (fields["alpha_cutoff"] != nullptr) material.alpha_mode = AlphaMode::mask;
    if (const Value* mode = fields["alpha_mode"]) {
        constexpr NameTable<AlphaMode, 3> names{
            {{"opaque", AlphaMode::opaque}, {"mask", AlphaMode::mask}, {"blend", AlphaMode::blend}}};
        material.alpha_mode = choice(*mode, names);
    }
}

Material read_material(Importer& importer, const std::string& name, const Value& value) {
    const Fields fields{
        &value,
        "a material",
        {"color", "metallic", "roughness", "specular", "specular_color", "transmission", "ior", "thin",
         "emission", "double_sided", "alpha", "alpha_mode", "alpha_cutoff", "color_texture",
         "emission_texture", "metallic_roughness_texture", "normal_texture", "normal_scale", "group"}};
    Material material{.name = name};
    material.color_texture = read_texture(importer, fields["color_texture"], true);
    material.emission_texture = read_texture(importer, fields["emission_texture"], true);
    material.metallic_roughness_texture = read_texture(importer, fields["metallic_roughness_texture"], false);
    material.normal_texture = read_texture(importer, fields["normal_texture"], false);
    // A texture without its factor is used as it is.
    if (material.color_texture) material.color = Color{1};
    if (material.emission_texture) material.emission = Color{1};
    if (material.metallic_roughness_texture) material.metallic = 1;

    fields.read("color", surface_color_shape, material.color);
    fields.read("metallic", fraction, material.metallic);
    fields.read("roughness", fraction, material.roughness);
    fields.read("specular", fraction, material.specular);
    fields.read("specular_color", surface_color_shape, material.specular_color);
    fields.read("transmission", fraction, material.transmission);
    fields.read("ior", {1, 10, "a number from 1 to 10"}, material.ior);
    fields.read("emission", light_color_shape, material.emission);
    fields.read("normal_scale", {}, material.normal_scale);
    if (const Value* flag = fields["thin"]) material.thin = boolean(*flag);
    if (const Value* flag = fields["double_sided"]) material.double_sided = boolean(*flag);
    if (const Value* group = fields["group"]) material.group = read_group(importer.scene, *group);
    read_alpha(fields, material);
    return material;
}

}  // namespace

MaterialNames read_materials(Importer& importer, const Value* section) {
    MaterialNames names;
    if (section == nullptr || section->kind == Value::Kind::null) return names;
    if (section->kind != Value::Kind::map) {
        section->fail(R"(materials are a map from names; write them as "plaster: {color: 0.7}")");
    }
    for (const auto& [name, value] : section->entries) {
        names[name->text] = importer.add_material(read_material(importer, name->text, *value));
    }
    return names;
}

}  // namespace lamplight::yaml
