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

/// The value of the first of these keys that is there.
std::string_view first_of(const Tags& tags, std::initializer_list<std::string_view> keys) {
    for (const std::string_view key : keys) {
        if (tags.contains(key)) return value_of(tags, key);
    }
    return {};
}

bool is_one_of(std::string_view value, std::initializer_list<std::string_view> values) {
    return std::ranges::count(values, lower_case(value)) > 0;
}

bool is_set(std::string_view value) {
    return !is_one_of(value, {"", "no", "false", "0"});
}

bool is_underground(const Tags& tags) {
    return value_of(tags, "location") == "underground" || is_set(value_of(tags, "is_underground")) ||
           (value_of(tags, "parking") == "underground" && !is_set(value_of(tags, "building")));
}

/// Whether the tags give a reason to doubt that it has walls all round, from the ground up.
bool may_be_open(const Tags& tags) {
    for (const char* key : {"building", "building:part", "class"}) {
        if (is_one_of(value_of(tags, key),
                      {"roof", "carport", "canopy", "bridge", "bridge_structure", "ruins", "collapsed",
                       "demolished", "construction", "greenhouse", "glasshouse", "gazebo", "shelter",
                       "grandstand", "stadium", "balcony", "porch", "steps"}))
            return true;
    }
    const std::string_view building = first_of(tags, {"building", "building:part"});
    // An area of ground or a way, in a map that holds more than buildings.
    const bool is_ground = !first_of(tags, {"amenity", "highway", "landuse", "leisure", "natural", "parking",
                                            "place", "railway", "waterway"})
                                .empty();
    if (!is_set(building) && !is_building_part(tags) &&
        (!building.empty() || (is_ground && !tags.contains("height"))))
        return true;
    const bool is_layered = is_set(value_of(tags, "layer")) && !is_building_part(tags);
    return is_layered || value_of(tags, "wall") == "no" || is_set(value_of(tags, "bridge")) ||
           is_set(value_of(tags, "has_parts")) || is_set(value_of(tags, "ruins")) ||
           value_of(tags, "man_made") == "bridge" || value_of(tags, "parking") == "underground" ||
           is_one_of(value_of(tags, "location"), {"overground", "overhead", "roof", "rooftop"}) ||
           is_one_of(value_of(tags, "barrier"),
                     {"fence", "gate", "chain", "guard_rail", "handrail", "hedge", "kerb"});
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

bool is_building_part(const Tags& tags) {
    return is_set(value_of(tags, "building:part")) || tags.contains("building_id");
}

bool is_passage(const Tags& tags) {
    return is_one_of(value_of(tags, "tunnel"), {"building_passage", "passage"}) ||
           (tags.contains("highway") && is_set(value_of(tags, "covered")));
}

Elevation elevation_of(const Tags& tags, const HeightRules& rules, double width) {
    if (is_underground(tags)) return {.grounded = false};
    const std::string_view height = first_of(tags, {"height", "building:height"});
    const std::string_view levels = first_of(tags, {"building:levels", "building_levels", "num_floors"});
    const std::string_view lowest_level =
        first_of(tags, {"building:min_level", "building_min_level", "min_floor"});
    const std::string_view roof_height = first_of(tags, {"roof:height", "roof_height"});
    const Measure top{height, levels, rules.level_height};
    const Measure base{first_of(tags, {"min_height", "building:min_height"}), lowest_level,
                       rules.level_height};
    const Measure roof{roof_height, first_of(tags, {"roof:levels", "roof_levels"}), rules.level_height};
    const double bottom = base.metres.value_or(0);
    Elevation elevation{.top = top.metres.value_or(rules.default_height)};
    if (bottom > 0 && elevation.top <= bottom) elevation.top = bottom + rules.level_height;

    // A height includes the roof. A count of levels does not, and a roof without levels may still be pitched.
    const bool pitched =
        roof.unreadable || !is_one_of(first_of(tags, {"roof:shape", "roof_shape"}), {"", "flat"});
    const double rise = roof.metres.value_or(0);
    const bool rise_is_known = parse_length(roof_height) || !pitched;
    if (top.metres && !parse_length(height)) {
        elevation.eaves = elevation.top;
        elevation.top += rise_is_known ? rise : std::max({rise + rules.level_height, width / 2});
    } else if (rise_is_known) {
        elevation.eaves = elevation.top - rise;
    } else {
        const std::optional<double> walls = Measure{{}, levels, rules.level_height}.metres;
        elevation.eaves = std::min(elevation.top - rise, walls.value_or(rise > 0 ? elevation.top : 0));
    }

    // A base that cannot be read may be raised, so it must not block. One below the ground is not raised.
    const bool sunk =
        (tags.contains("min_height") ? value_of(tags, "min_height") : lowest_level).starts_with('-');
    elevation.grounded =
        (sunk || (bottom == 0 && !base.unreadable)) && elevation.eaves > 0 && !may_be_open(tags);
    if (!top.metres) elevation.source = Elevation::Source::missing;
    if (top.unreadable || (base.unreadable && !sunk)) elevation.source = Elevation::Source::unreadable;
    return elevation;
}

bool TagFilter::matches(const Tags& tags) const {
    const std::string_view value = value_of(tags, key);
    return !value.empty() && (values.empty() || std::ranges::find(values, value) != values.end());
}

}  // namespace lamplight::pvs
