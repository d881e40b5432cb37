#include "import/yaml/settings_schema.hpp"

#include <nlohmann/json.hpp>

#include "scene/setting_table.hpp"

namespace lamplight::yaml {
namespace {

using Json = nlohmann::ordered_json;

Json schema_of(const SettingForm& form) {
    using enum SettingForm::Kind;
    const auto integers = [&] {
        return Json{{"type", "integer"},
                    {"minimum", static_cast<int>(form.least)},
                    {"maximum", static_cast<int>(form.most)}};
    };
    switch (form.kind) {
        case whole:
            return integers();
        case seed:
            return {{"type", "integer"}, {"minimum", 0}};
        case real:
            return {{"type", "number"}, {"minimum", form.least}, {"maximum", form.most}};
        case word:
            return {{"enum", form.words}};
        case words:
            return {{"type", {"array", "string"}}, {"items", {{"enum", form.words}}}};
        case flag:
            return {{"type", "boolean"}};
        case size:
            return {{"type", "array"}, {"items", integers()}, {"minItems", 2}, {"maxItems", 2}};
        case text:
        case file:
            break;
    }
    return {{"type", "string"}};
}

Json section_schema(std::string_view section) {
    Json properties;
    for (const Setting& setting : setting_table()) {
        if (setting.section() != section) continue;
        Json value = schema_of(setting.form);
        if (!setting.form.unset.empty()) value = {{"anyOf", {value, {{"const", setting.form.unset}}}}};
        value["description"] = setting.help;
        properties[std::string{setting.key_in_section()}] = value;
    }
    return {{"type", {"object", "null"}},
            {"properties", properties},
            {"patternProperties", {{"^x-", true}}},
            {"additionalProperties", false}};
}

}  // namespace

std::string with_current_settings(const std::string& schema) {
    Json root = Json::parse(schema);
    Json& sections = root["properties"];
    sections["image"] = section_schema("image");
    sections["render"] = section_schema("render");
    sections["render"]["properties"]["irradiance"] = section_schema("render.irradiance");
    return root.dump(2) + '\n';
}

}  // namespace lamplight::yaml
