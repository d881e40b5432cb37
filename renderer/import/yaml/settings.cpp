#include <charconv>
#include <sstream>

#include <fmt/core.h>

#include "import/yaml/fields.hpp"
#include "import/yaml/sections.hpp"
#include "scene/frames.hpp"
#include "scene/setting_table.hpp"

namespace lamplight::yaml {
namespace {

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

/// A list, or words with commas between them as on the command line.
std::set<std::uint64_t> read_words(const Value& value, std::span<const std::string_view> words) {
    std::set<std::uint64_t> indices;
    if (value.kind != Value::Kind::scalar) {
        for (const Value* item : list(value)) indices.insert(word_index(*item, words));
        return indices;
    }
    Value item = value;
    for (std::istringstream stream{value.text}; std::getline(stream, item.text, ',');)
        indices.insert(word_index(item, words));
    return indices;
}

SettingValue read_value(const Value& value, const SettingForm& form) {
    using enum SettingForm::Kind;
    if (!form.unset.empty() && lower_case(value.text) == form.unset) return {};
    switch (form.kind) {
        case whole:
            return static_cast<std::uint64_t>(
                integer(value, static_cast<int>(form.least), static_cast<int>(form.most)));
        case seed:
            return read_seed(value);
        case real: {
            const std::string range =
                fmt::format("{}, or a number from {:g} to {:g}", form.unset, form.least, form.most);
            return number(value, {form.least, form.most, range.c_str()});
        }
        case word:
            return std::uint64_t{word_index(value, form.words)};
        case words:
            return read_words(value, form.words);
        case flag:
            return std::uint64_t{boolean(value)};
        case size:
            return read_size(value);
        case file:
            // OpenColorIO's names for its own configs look like URLs, but nothing is fetched.
            return value.text.starts_with("ocio://") ? value.text : file_path(value).string();
        case text:
            break;
    }
    return yaml::text(value);
}

Fields read_section(RenderSettings& settings, const Value* map, std::string_view section,
                    std::vector<std::string_view> keys = {}) {
    for (const Setting& setting : setting_table()) {
        if (setting.section() == section) keys.push_back(setting.key_in_section());
    }
    Fields fields{map, std::string{section}, keys};
    for (const Setting& setting : setting_table()) {
        const Value* value = setting.section() == section ? fields[setting.key_in_section()] : nullptr;
        if (value != nullptr) setting.state(settings, read_value(*value, setting.form));
    }
    return fields;
}

}  // namespace

void read_settings(RenderSettings& settings, const Value* image, const Value* render) {
    read_section(settings, image, "image");
    const Value* cache = read_section(settings, render, "render", {"irradiance"})["irradiance"];
    const Fields cache_fields = read_section(settings, cache, "render.irradiance");
    const IrradianceSettings& irradiance = settings.irradiance;
    if (irradiance.max_spacing && irradiance.max_spacing < irradiance.min_spacing)
        cache_fields.require("max_spacing").fail("max_spacing is below min_spacing; swap them");
}

void read_animation(Importer& importer, const Value* section) {
    const Fields fields{section, "animation", {"frames", "fps", "zero_frame"}};
    if (const Value* frame = fields["zero_frame"])
        importer.zero_frame = integer(*frame, -max_frame, max_frame);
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
    const Fields fields{section, "the background", {"file", "scale", "rotate", "group"}};
    if (const Value* group = fields["group"]) background.group = read_group(importer.scene, *group);
    if (const Value* degrees = fields["rotate"])
        background.turn = static_cast<float>(glm::radians(std::fmod(number(*degrees), 360)));
    background.radiance = Color{1};
    // A plain colour needs this form only to have a group.
    if (fields["group"] == nullptr || fields["file"] != nullptr)
        background.image = importer.add_image(file_path(fields.require("file")));
    fields.read("scale", light_color_shape, background.radiance);
}

}  // namespace lamplight::yaml
