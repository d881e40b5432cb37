#include "import/yaml/fields.hpp"

#include <map>

#include <fmt/core.h>

#include "import/paths.hpp"
#include "scene/frames.hpp"

namespace lamplight::yaml {
namespace {

using Kind = Value::Kind;

[[noreturn]] void expected(const Value& value, const std::string& form) {
    if (value.kind == Kind::null) value.fail("a value is missing here or just before; write " + form);
    const std::string found = value.kind == Kind::scalar ? quote(value.text)
                              : value.kind == Kind::list ? "a list"
                                                         : "a map";
    value.fail(fmt::format("found {}; write {}", found, form));
}

}  // namespace

const std::string& text(const Value& value) {
    if (value.kind != Kind::scalar) expected(value, "a word or a text");
    return value.text;
}

double number(const Value& value, const Range& range) {
    if (value.kind != Kind::scalar) expected(value, range.words);
    const auto parsed = parse_number(trim(value.text));
    if (!parsed) value.fail(why_not_a_number(value.text));
    if (*parsed < range.least || *parsed > range.most) {
        value.fail(fmt::format("{} is out of range; write {}", quote(value.text), range.words));
    }
    return *parsed;
}

int integer(const Value& value, int least, int most) {
    const std::string words = fmt::format("a whole number from {} to {}", least, most);
    const double parsed =
        number(value, {static_cast<double>(least), static_cast<double>(most), words.c_str()});
    // "1.000" is a thousand in much of the world.
    const std::size_t point = value.text.find('.');
    if (parsed != std::floor(parsed) || (point != std::string::npos && point + 4 == value.text.size())) {
        expected(value, words + ", without a point");
    }
    return static_cast<int>(parsed);
}

bool boolean(const Value& value) {
    constexpr NameTable<bool, 6> words{
        {{"true", true}, {"false", false}, {"yes", true}, {"no", false}, {"on", true}, {"off", false}}};
    return choice(value, words);
}

dvec4 vector(const Value& value, const Shape& shape) {
    if (shape.count == 1 || (shape.broadcast && value.kind == Kind::scalar))
        return dvec4{number(value, shape.range)};
    const std::string form = fmt::format("{}{} numbers in brackets, with commas between them",
                                         shape.broadcast ? "one number, or " : "", shape.count);
    if (value.kind != Kind::list) expected(value, form);
    const auto count = static_cast<int>(value.items.size());
    if (count != shape.count) {
        value.fail(
            fmt::format("found {} {}; write {}{}", count, count == 1 ? "value" : "values", form,
                        count > shape.count ? " (a decimal comma splits a number in two: use a point)" : ""));
    }
    dvec4 result{0};
    for (int i = 0; i < count; ++i) result[i] = number(*value.items[i], shape.range);
    if (shape.nonzero && !(glm::length(result) > 0))
        value.fail("a direction cannot be zero; write one such as [0, -1, 0]");
    return result;
}

std::span<const Value* const> list(const Value& value) {
    if (value.kind != Kind::list && value.kind != Kind::null)
        expected(value, R"(a list, with "- " before each item)");
    return value.items;
}

std::filesystem::path file_path(const Value& value) {
    const std::string& name = text(value);
    if (std::any_of(name.begin(), name.end(), [](unsigned char c) { return c < ' '; })) {
        value.fail("in double quotes a backslash makes a control character; put the path in single quotes");
    }
    return require_file(*value.file, name, value.place());
}

std::size_t word_index(const Value& value, std::span<const std::string_view> words) {
    const auto found = std::find(words.begin(), words.end(), lower_case(trim(text(value))));
    if (found == words.end())
        value.fail(fmt::format("unknown value {}; {}", quote(value.text), suggest(value.text, words)));
    return found - words.begin();
}

Channel channel(const Value& value, const Shape& shape, Animation& animation) {
    if (value.kind != Kind::map) return {vector(value, shape)};
    const Fields fields{&value, "a keyed value", {"keys", "interpolation"}};
    const Value& keys = fields.require("keys");
    if (keys.entries.empty()) expected(keys, "a map from frames to values, such as {1: 0, 48: 5}");

    std::map<int, dvec4> by_frame;
    for (const auto& [frame, keyed] : keys.entries) {
        if (!by_frame.emplace(integer(*frame, 0, max_frame), vector(*keyed, shape)).second) {
            frame->fail(fmt::format("duplicate key for frame {}; keep one of them", frame->text));
        }
    }
    Track track;
    for (const auto& [frame, keyed] : by_frame) track.keys.push_back({static_cast<double>(frame), keyed});
    if (const Value* name = fields["interpolation"]) {
        constexpr NameTable<Interpolation, 3> names{{{"step", Interpolation::step},
                                                     {"linear", Interpolation::linear},
                                                     {"smooth", Interpolation::cubic}}};
        track.interpolation = choice(*name, names);
    }
    if (track.interpolation == Interpolation::cubic) smooth(track);
    return animation.add(std::move(track));
}

Fields::Fields(const Value* map, std::string what, const std::vector<std::string_view>& known)
    : map_{map}, what_{std::move(what)} {
    if (map == nullptr || map->kind == Kind::null) return;
    if (map->kind != Kind::map) expected(*map, fmt::format(R"({} as "key: value" pairs)", what_));
    for (const auto& [key, value] : map->entries) {
        // "x-" keys are the user's own, to hold anchors.
        if (std::find(known.begin(), known.end(), key->text) != known.end() || key->text.starts_with("x-"))
            continue;
        const bool squeezed = key->text.find(':') != std::string::npos;
        key->fail(fmt::format("unknown key {} in {}; {}", quote(key->text), what_,
                              squeezed ? "put a space after the colon" : suggest(key->text, known)));
    }
}

const Value& Fields::require(std::string_view key) const {
    const Value* value = (*this)[key];
    if (value == nullptr) map_->fail(fmt::format("{} needs {}; add it", what_, quote(key)));
    return *value;
}

void Fields::read(std::string_view key, const Range& range, float& target) const {
    if (const Value* value = (*this)[key]) target = static_cast<float>(number(*value, range));
}

void Fields::read(std::string_view key, const Shape& shape, Color& target) const {
    if (const Value* value = (*this)[key]) target = vector(*value, shape);
}

void Fields::read(std::string_view key, const Shape& shape, Channel& target, Animation& animation) const {
    if (const Value* value = (*this)[key]) target = channel(*value, shape, animation);
}

}  // namespace lamplight::yaml
