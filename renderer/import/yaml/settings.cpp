#include <charconv>

#include <fmt/core.h>

#include "import/yaml/fields.hpp"
#include "import/yaml/sections.hpp"
#include "scene/frames.hpp"

namespace lamplight::yaml {
namespace {

bool is_word(const Value& value, std::string_view word) {
    return lower_case(value.text) == word;
}

ivec2 read_size(const Value& value) {
    vector(value, {2, positive});
    const ivec2 size{integer(*value.items[0], 1, limits::image_side),
                     integer(*value.items[1], 1, limits::image_side)};
    if (std::int64_t{size.x} * size.y > limits::image_pixels) {
        value.fail(fmt::format("the image has over {} pixels; make it smaller", limits::image_pixels));
    }
    return size;
}

std::uint64_t read_seed(const Value& value) {
    const std::string_view digits = text(value);
    std::uint64_t seed = 0;
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), seed);
    if (error != std::errc{} || end != digits.end()) {
        value.fail(quote(digits) + " is not a seed; write a whole number from 0 to 2^64 - 1");
    }
    return seed;
}

IrradianceSettings read_irradiance(const Value* section) {
    const Fields fields{
        section, "the irradiance settings", {"error", "rays", "min_spacing", "max_spacing", "max_records"}};
    constexpr Range pixels{0.1, limits::image_side, "a number of pixels from 0.1 to 32768"};
    IrradianceSettings settings;
    if (const Value* value = fields["error"])
        settings.error = number(*value, {0.001, 1, "a number from 0.001 to 1"});
    if (const Value* value = fields["rays"]) settings.rays = integer(*value, 16, 65536);
    if (const Value* value = fields["min_spacing"]) settings.min_spacing = number(*value, pixels);
    if (const Value* value = fields["max_spacing"]) {
        settings.max_spacing = number(*value, pixels);
        if (settings.max_spacing < settings.min_spacing)
            value->fail("max_spacing is below min_spacing; swap them");
    }
    if (const Value* value = fields["max_records"]) settings.max_records = integer(*value, 1, 100'000'000);
    return settings;
}

}  // namespace

void read_image(Importer& importer, const Value* section, Stated& stated) {
    const Fields fields{section, "image", {"size", "exposure"}};
    if (const Value* size = fields["size"]) {
        importer.scene.settings.size = read_size(*size);
        stated.size = true;
    }
    if (const Value* exposure = fields["exposure"]) {
        importer.scene.exposure.reset();
        if (!is_word(*exposure, "auto"))
            importer.scene.exposure = number(*exposure, {-64, 64, "auto, or stops from -64 to 64"});
    }
}

void read_render(Importer& importer, const Value* section) {
    const Fields fields{section,
                        "render",
                        {"spp", "bounces", "seed", "integrator", "light_sampler", "culling", "octree_depth",
                         "keep_levels", "clamp", "quality", "irradiance"}};
    RenderSettings& settings = importer.scene.settings;
    if (const Value* value = fields["spp"]) settings.spp = integer(*value, 1, limits::samples_per_pixel);
    if (const Value* value = fields["bounces"])
        settings.bounces = integer(*value, 0, RenderSettings::max_bounces);
    if (const Value* value = fields["seed"]) settings.seed = read_seed(*value);
    if (const Value* value = fields["integrator"]) settings.integrator = choice(*value, integrator_names);
    if (const Value* value = fields["light_sampler"])
        settings.light_sampler = choice(*value, light_sampler_names);
    if (const Value* value = fields["culling"]) settings.culling = choice(*value, culling_names);
    if (const Value* value = fields["clamp"]) settings.clamp = number(*value, positive);
    const auto levels = [&](std::string_view key) -> std::optional<int> {
        const Value* value = fields[key];
        if (value == nullptr || is_word(*value, "auto")) return std::nullopt;
        return integer(*value, 1, RenderSettings::max_octree_depth);
    };
    settings.octree_depth = levels("octree_depth");
    settings.keep_levels = levels("keep_levels");
    settings.irradiance = read_irradiance(fields["irradiance"]);
    if (const Value* value = fields["quality"]) settings.irradiance.quality = choice(*value, quality_names);
}

void read_animation(Importer& importer, const Value* section) {
    const Fields fields{section, "animation", {"frames", "fps"}};
    if (const Value* fps = fields["fps"])
        importer.fps = number(*fps, {0.001, 100'000, "a number from 0.001 to 100000"});
    const Value* frames = fields["frames"];
    if (frames == nullptr) return;
    // A list could mean two frames or all between them.
    if (frames->kind != Value::Kind::scalar)
        frames->fail(R"(expected frames; write them as 1-48 or "1-48,60")");
    try {
        importer.scene.frames = parse_frame_ranges(frames->text);
    } catch (const InputError& error) {
        frames->fail(error.what());
    }
}

void read_background(Importer& importer, const Value* section, Stated& stated) {
    if (section == nullptr) return;
    stated.background = true;
    Background& background = importer.scene.background;
    if (section->kind != Value::Kind::map) {
        background.radiance = vector(*section, light_color_shape);
        return;
    }
    const Fields fields{section, "the background", {"file", "scale"}};
    background = {Color{1}, importer.add_image(file_path(fields.require("file")))};
    fields.read("scale", light_color_shape, background.radiance);
}

}  // namespace lamplight::yaml
