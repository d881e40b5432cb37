#include "import/mtl_reader.hpp"

#include <fmt/core.h>

#include "import/lines.hpp"
#include "import/paths.hpp"
#include "import/text.hpp"

namespace lamplight {
namespace {

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
    return std::find(words.begin(), words.end(), word) != words.end();
}

constexpr std::array<std::string_view, 14> map_options{"-s",       "-o",      "-t",      "-mm",        "-bm",
                                                       "-clamp",   "-blendu", "-blendv", "-boost",     "-cc",
                                                       "-imfchan", "-texres", "-type",   "-colorspace"};

Color read_color(Lines& lines) {
    const Color grey{static_cast<float>(lines.number())};
    if (lines.peek().empty()) return grey;
    const double green = lines.number();
    const Color color{grey.r, green, lines.number()};
    // Some exporters add an alpha.
    if (lines.at_number()) lines.word();
    lines.refuse_further_number();
    return color;
}

/// Some exporters write a value, such as transparency, once for each channel.
float read_single(Lines& lines) {
    if (lines.peek() == "-halo") lines.word();
    const double value = lines.number();
    const auto at_channel = [&] {
        const std::optional<double> next = parse_number(lines.peek());
        const bool may_be_thousands = lines.peek().substr(0, lines.peek().find('.')).size() == 3;
        return next && !may_be_thousands && !lines.peek().starts_with('.');
    };
    for (int channel = 1; channel < 3 && at_channel(); ++channel) lines.word();
    lines.refuse_further_number();
    return static_cast<float>(value);
}

/// One to three numbers, of which the third is for 3D textures.
vec2 read_uvw(Lines& lines, float fallback) {
    vec2 value{lines.number(), fallback};
    if (lines.at_number()) value.y = static_cast<float>(lines.number());
    if (lines.at_number()) lines.word();
    return value;
}

/// Where the options that follow a name begin.
std::size_t end_of_name(std::string_view rest) {
    std::size_t end = rest.size();
    for (const std::string_view option : map_options) {
        for (const char* blank : {" ", "\t"})
            end = std::min(end, rest.find(fmt::format("{0}{1}{0}", blank, option)));
    }
    return end;
}

MaterialLibrary::Map read_map(Lines& lines, const std::string& file) {
    MaterialLibrary::Map map{.place = lines.place()};
    vec2 scale{1};
    vec2 offset{0};
    const auto read_options = [&](Lines& words) {
        while (std::ranges::count(map_options, words.peek()) > 0) {
            const std::string_view option = words.word();
            if (option == "-s") {
                scale = read_uvw(words, 1);
            } else if (option == "-o") {
                offset = read_uvw(words, 0);
            } else if (option == "-t" || option == "-mm") {
                read_uvw(words, 0);
            } else if (option == "-bm") {
                map.bump_scale = static_cast<float>(words.number());
            } else if (const std::string_view value = words.word(); option == "-clamp" && value == "on") {
                map.texture.wrap_u = map.texture.wrap_v = Wrap::clamp;
            }
        }
    };
    read_options(lines);
    const std::string_view rest = lines.rest();
    const std::size_t end = find_companion(file, rest, map.place) ? rest.size() : end_of_name(rest);
    if (Lines name{rest.substr(0, end), file}; name.next())
        map.name = end == rest.size() ? rest : name.rest();
    if (map.name.empty()) map.name = rest;
    if (Lines after{rest.substr(end), file, lines.line_number() - 1}; after.next()) read_options(after);
    // MTL's v runs up the image, and ours down.
    map.texture.transform = {vec2{scale.x, 0}, vec2{0, scale.y}, vec2{offset.x, 1 - scale.y - offset.y}};
    return map;
}

/// Blender's banner gives its version from 3.2 on. Its older exporter scaled Ns to 900.
float blender_gloss_of(std::string_view text) {
    const std::string_view banner = trim(text.substr(0, text.find('\n', text.find('#'))));
    if (!banner.starts_with("# Blender") || banner.find("MTL File") == std::string_view::npos) return 0;
    return banner.starts_with("# Blender MTL File") ? 900 : 1000;
}

/// MTL's Phong model in glTF's terms, read as the common exporters mean it.
Material convert(const MaterialLibrary::Entry& entry) {
    const auto has = [&](const char* keyword) { return entry.values.contains(keyword); };
    const auto color = [&](const char* keyword, float fallback, float most = 1) {
        return has(keyword) ? glm::clamp(entry.values.at(keyword), 0.0F, most) : Color{fallback};
    };
    const auto number = [&](const char* keyword, float fallback, float most = 1) {
        return color(keyword, fallback, most).r;
    };
    Material material;
    material.color = color("kd", material.color.r);
    material.emission = color("ke", 0, infinity);
    material.alpha = has("d") ? number("d", 1) : 1 - number("tr", 0);
    // Some exporters write "Tr 1" for opaque; nobody means an invisible object by it.
    if (!has("d") && material.alpha == 0) material.alpha = 1;

    // The GGX lobe as wide as Blinn's of this exponent (Walter et al., 2007); the top of the scale is a
    // mirror.
    constexpr float sharpest = 1000;
    const float exponent = number("ns", 0, sharpest);
    material.roughness = number("pr", exponent == sharpest ? 0 : std::pow(2 / (exponent + 2), 0.25F));
    material.metallic = number("pm", 0);

    const int model = static_cast<int>(number("illum", 2, 10));
    const Color ks = color("ks", 0);
    if (entry.blender_gloss > 0) {
        // Blender writes its Principled BSDF into whichever statements are free.
        if (has("ns"))
            material.roughness = number("pr", 1 - std::sqrt(std::min(exponent / entry.blender_gloss, 1.0F)));
        material.metallic = number("pm", model == 3 || model == 6 ? number("ka", 1) : 0);
        const float level = 2 * number("ks", model == 1 ? 0 : 0.5F);
        material.specular = std::min(level, 1.0F);
        material.specular_color = Color{std::max(level, 1.0F)};
        material.transmission = number("tf", 0);
        material.ior = std::max(number("ni", material.ior, 10), 1.0F);
    } else if (model == 6 || model == 7) {
        // Exporters disagree on whether Tf is what passes or what is absorbed; its hue is safe to use.
        const Color filter = color("tf", 1);
        material.color = is_black(filter) ? Color{1} : filter / max_component(filter);
        material.transmission = material.specular = material.alpha = 1;
        material.roughness = number("pr", 0);
        material.ior = std::max(number("ni", material.ior, 10), 1.0F);
    } else if ((model == 3 || model == 5 || model == 8) && !has("pm") && !entry.maps.contains("map_kd") &&
               max_component(ks) > max_component(material.color)) {
        material.color = ks;
        material.metallic = 1;
        if (!has("ns")) material.roughness = number("pr", 0);
    } else if (model >= 2 && !is_black(ks)) {
        // As Blender writes it: Ks 0.5 is an ordinary dielectric.
        material.specular = std::min(2 * max_component(ks), 1.0F);
        material.specular_color = 2.0F * ks / material.specular;
    }
    if (material.alpha < 1) material.alpha_mode = AlphaMode::blend;
    return material;
}

}  // namespace

int add_companion_image(Importer& importer, const std::filesystem::path& referrer, std::string_view name,
                        const std::string& place) {
    const auto file = find_companion(referrer, name, place);
    if (file && !is_one_of(extension_of(*file), {".dds", ".psd", ".gif", ".ktx", ".ktx2", ".ppm", ".rgb"})) {
        return importer.add_image(*file);
    }
    importer.warn(fmt::format("{}: cannot {} the texture {}; going on without it", place,
                              file ? "read the format of" : "find", quote(name)));
    return -1;
}

void MaterialLibrary::read(const std::filesystem::path& file) {
    if (!files_.insert(file.lexically_normal()).second) return;
    const std::string text = importer_.decode(importer_.read(file), file);
    const float blender_gloss = blender_gloss_of(text);
    Entry* entry = nullptr;
    for (Lines lines{text, file.string()}; lines.next();) {
        const std::string keyword = lower_case(lines.word());
        if (keyword == "newmtl") {
            entry = &(entries_[std::string{lines.rest()}] = {file, blender_gloss});
        } else if (entry == nullptr) {
            importer_.warn(file.string() + ": what comes before the first newmtl is ignored");
        } else if (is_one_of(lines.peek(), {"spectral", "xyz"})) {
            importer_.warn(file.string() + ": spectral and XYZ colours are ignored");
        } else if (is_one_of(keyword, {"kd", "ks", "ke", "tf"}) || (keyword == "ka" && blender_gloss > 0)) {
            entry->values[keyword] = read_color(lines);
        } else if (is_one_of(keyword, {"d", "tr", "ns", "ni", "illum", "pr", "pm", "pc", "ps", "aniso"})) {
            entry->values[keyword] = Color{read_single(lines)};
        } else if (keyword.starts_with("map_") || is_one_of(keyword, {"bump", "norm", "disp"})) {
            std::string slot = is_one_of(keyword, {"map_bump", "map_kn"}) ? "bump" : keyword;
            if (blender_gloss > 0 && is_one_of(keyword, {"map_ns", "map_refl"}))
                slot = keyword == "map_ns" ? "map_pr" : "map_pm";
            importer_.protect(file, (entry->maps[slot] = read_map(lines, file.string())).name);
        }
    }
}

std::optional<int> MaterialLibrary::use(const std::string& name) {
    const auto found = entries_.find(name);
    if (found == entries_.end()) return std::nullopt;
    Entry& entry = found->second;
    if (!entry.index) {
        Material material = convert(entry);
        material.name = name;
        add_textures(entry, material);
        entry.index = importer_.add_material(std::move(material));
    }
    return entry.index;
}

Texture MaterialLibrary::load(const Entry& entry, const std::string& keyword, bool srgb) {
    const auto found = entry.maps.find(keyword);
    if (found == entry.maps.end() || found->second.name.empty()) return {};
    Texture texture = found->second.texture;
    texture.image = add_companion_image(importer_, entry.file, found->second.name, found->second.place);
    texture.srgb = srgb;
    return texture;
}

void MaterialLibrary::add_textures(const Entry& entry, Material& material) {
    // A map multiplies its colour; but exporters leave the colour out, or black, where the map replaces it.
    material.color_texture = load(entry, "map_kd", true);
    if (material.color_texture && (!entry.values.contains("kd") || is_black(material.color)))
        material.color = Color{1};
    material.emission_texture = load(entry, "map_ke", true);
    if (material.emission_texture && is_black(material.emission)) material.emission = Color{1};
    material.roughness_texture = load(entry, "map_pr", false);
    if (material.roughness_texture) material.roughness = 1;
    material.metallic_texture = load(entry, "map_pm", false);
    if (material.metallic_texture) material.metallic = 1;

    if (Texture opacity = load(entry, "map_d", false)) {
        material.alpha_mode = AlphaMode::blend;
        // Opacity is an image's alpha if it uses one, and else its brightness.
        opacity.grey_is_alpha = every_texel(importer_.scene.images[opacity.image],
                                            [](const vec4& value) { return value.a == 1; });
        // Naming the colour map again means "use its alpha", which happens anyway.
        if (opacity.image != material.color_texture.image) material.alpha_texture = opacity;
    }

    const auto leave_out = [&](const std::string& what) {
        importer_.warn(fmt::format("{}: the material {} is drawn without its {}", entry.file.string(),
                                   quote(material.name), what));
    };
    // "bump" was meant for heights, but is how most exporters name a normal map.
    const char* relief = entry.maps.contains("norm") ? "norm" : "bump";
    if (const Texture normals = load(entry, relief, false)) {
        const auto grey = [](const vec4& value) { return std::abs(value.b - value.r) < 0.1F; };
        if (every_texel(importer_.scene.images[normals.image], grey)) {
            leave_out("height map; bake that into a normal map");
        } else {
            material.normal_texture = normals;
            material.normal_scale = entry.maps.at(relief).bump_scale;
        }
    }
    for (const auto& [keyword, map] : entry.maps) {
        if (is_one_of(keyword, {"map_kd", "map_ke", "map_d", "map_pr", "map_pm", "map_ka", "bump", "norm"}))
            continue;
        leave_out(quote(keyword) + " texture");
    }
    for (const auto& [keyword, what] :
         {std::pair{"pc", "clear coat"}, {"ps", "sheen"}, {"aniso", "anisotropy"}}) {
        if (entry.values.contains(keyword) && !is_black(entry.values.at(keyword))) leave_out(what);
    }
}

}  // namespace lamplight
