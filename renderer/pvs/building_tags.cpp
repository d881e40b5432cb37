#include "pvs/building_tags.hpp"

#include <algorithm>
#include <array>

#include "core/limits.hpp"
#include "import/text.hpp"

namespace lamplight::pvs {
namespace {

constexpr double foot = 0.3048;
constexpr double inch = 0.0254;
constexpr std::array<std::pair<std::string_view, double>, 14> units{{{"", 1},
                                                                     {"m", 1},
                                                                     {"meter", 1},
                                                                     {"meters", 1},
                                                                     {"metre", 1},
                                                                     {"metres", 1},
                                                                     {"cm", 0.01},
                                                                     {"mm", 0.001},
                                                                     {"km", 1000},
                                                                     {"ft", foot},
                                                                     {"foot", foot},
                                                                     {"feet", foot},
                                                                     {"in", inch},
                                                                     {"\"", inch}}};

/// Mappers write "12,5" for 12.5. Before three digits, a comma could as well mark thousands.
std::optional<double> parse_amount(std::string_view text) {
    std::string digits{trim(text)};
    if (const std::size_t comma = digits.find(',');
        comma != std::string::npos && digits.size() - comma <= 3) {
        digits[comma] = '.';
    }
    const std::optional<double> amount = parse_number(digits);
    return amount && *amount >= 0 && *amount <= limits::magnitude ? amount : std::nullopt;
}

std::string_view value_of(const Tags& tags, std::string_view key) {
    const auto found = tags.find(key);
    return found == tags.end() ? std::string_view{} : found->second;
}

/// A height that is given as a length, or else in levels.
struct Measure {
    Measure(std::string_view length, std::string_view levels, double level_height)
        : metres{parse_length(length)}, unreadable{!metres && !length.empty()} {
        if (metres || levels.empty()) return;
        if (const std::optional<double> count = parse_amount(levels)) metres = *count * level_height;
        unreadable = unreadable || !metres;
    }

    std::optional<double> metres;
    bool unreadable;
};

bool is_roof_only(const Tags& tags) {
    const auto is_roof = [](std::string_view kind) {
        return kind == "roof" || kind == "carport" || kind == "canopy";
    };
    return is_roof(value_of(tags, "building")) || is_roof(value_of(tags, "building:part")) ||
           value_of(tags, "wall") == "no";
}

}  // namespace

std::optional<double> parse_length(std::string_view text) {
    text = trim(text);
    if (const std::size_t mark = text.find('\''); mark != std::string_view::npos) {
        std::string_view rest = text.substr(mark + 1);
        if (rest.ends_with('"')) rest.remove_suffix(1);
        const std::optional<double> feet = parse_amount(text.substr(0, mark));
        const std::optional<double> inches = rest.empty() ? 0 : parse_amount(rest);
        return feet && inches ? std::optional{*feet * foot + *inches * inch} : std::nullopt;
    }
    const std::size_t end = text.find_last_of("0123456789.") + 1;
    const std::optional<double> amount = parse_amount(text.substr(0, end));
    const std::string unit = lower_case(trim(text.substr(end)));
    for (const auto& [name, metres] : units) {
        if (amount && name == unit) return *amount * metres;
    }
    return std::nullopt;
}

Elevation elevation_of(const Tags& tags, const HeightRules& rules) {
    const auto either = [&](std::string_view key, std::string_view other) {
        return value_of(tags, tags.contains(key) ? key : other);
    };
    const Measure top{either("height", "building:height"), either("building:levels", "building_levels"),
                      rules.level_height};
    const Measure base{either("min_height", "building:min_height"),
                       either("building:min_level", "building_min_level"), rules.level_height};
    if (value_of(tags, "location") == "underground") return {.grounded = false};

    const double bottom = base.metres.value_or(0);
    Elevation elevation{.top = top.metres.value_or(rules.default_height)};
    if (bottom > 0 && elevation.top <= bottom) elevation.top = bottom + rules.level_height;
    // A base that cannot be read may be raised, so it must not block. One below the ground is not raised.
    const bool sunk = either("min_height", "building:min_level").starts_with('-');
    elevation.grounded =
        (sunk || (bottom == 0 && !base.unreadable)) && elevation.top > 0 && !is_roof_only(tags);
    if (!top.metres) elevation.source = Elevation::Source::missing;
    if (top.unreadable || (base.unreadable && !sunk)) elevation.source = Elevation::Source::unreadable;
    return elevation;
}

bool TagFilter::matches(const Tags& tags) const {
    const std::string_view value = value_of(tags, key);
    return !value.empty() && (values.empty() || std::ranges::find(values, value) != values.end());
}

}  // namespace lamplight::pvs
