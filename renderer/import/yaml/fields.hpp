#pragma once

#include <filesystem>
#include <span>

#include "core/limits.hpp"
#include "core/name_table.hpp"
#include "import/text.hpp"
#include "import/yaml/document.hpp"
#include "scene/animation.hpp"

namespace lamplight::yaml {

/// The numbers that a value may take, with the words that tell the user so.
struct Range {
    double least = -limits::magnitude;
    double most = limits::magnitude;
    const char* words = "a number between -1e12 and 1e12";
};
inline constexpr Range non_negative{0, limits::magnitude, "a number from 0 to 1e12"};
inline constexpr Range positive{1 / limits::magnitude, limits::magnitude, "a number above 0, up to 1e12"};
inline constexpr Range fraction{0, 1, "a number from 0 to 1"};

/// The form of a value of up to three numbers.
struct Shape {
    int count = 1;
    Range range;
    bool broadcast = false;  ///< One number may stand for all.
    bool nonzero = false;
};
inline constexpr Shape point_shape{3};
inline constexpr Shape direction_shape{3, {}, false, true};
inline constexpr Shape light_color_shape{3, non_negative, true};
inline constexpr Shape surface_color_shape{3, fraction, true};

// Each reader fails at the value's place if it has another form.
const std::string& text(const Value& value);
double number(const Value& value, const Range& range = {});
int integer(const Value& value, int least, int most);
bool boolean(const Value& value);
dvec4 vector(const Value& value, const Shape& shape);
std::span<const Value* const> list(const Value& value);
/// The existing file that the value names.
std::filesystem::path file_path(const Value& value);

/// The index of the value among `words`, in any case.
std::size_t word_index(const Value& value, std::span<const std::string_view> words);

template <typename T, std::size_t N>
T choice(const Value& value, const NameTable<T, N>& table) {
    std::array<std::string_view, N> words;
    for (std::size_t i = 0; i < N; ++i) words[i] = table[i].first;
    return table[word_index(value, words)].second;
}

/// A value that is given once, or as `{keys: {FRAME: VALUE, ...}}`.
Channel channel(const Value& value, const Shape& shape, Animation& animation);

/// A map whose keys are all known. An absent or empty section reads as one without keys.
class Fields {
public:
    /// `what` names the map in messages: "a rect light".
    Fields(const Value* map, std::string what, const std::vector<std::string_view>& known);

    /// Null if the key is absent.
    const Value* operator[](std::string_view key) const {
        return map_ == nullptr ? nullptr : map_->find(key);
    }
    const Value& require(std::string_view key) const;

    // Each leaves `target` as it is if the key is absent.
    void read(std::string_view key, const Range& range, float& target) const;
    void read(std::string_view key, const Shape& shape, Color& target) const;
    void read(std::string_view key, const Shape& shape, Channel& target, Animation& animation) const;

private:
    const Value* map_;
    std::string what_;
};

}  // namespace lamplight::yaml
