/// Options' values. Each function takes the whole text, in any locale, or throws `InputError`.
#pragma once

#include <charconv>
#include <filesystem>
#include <span>
#include <string_view>
#include <vector>

#include <fmt/core.h>

#include "core/error.hpp"

namespace lamplight::cli {

std::vector<std::string_view> split(std::string_view text, char separator);

/// The text without surrounding spaces or a plus sign.
std::string_view bare_number(std::string_view text);

/// Decimal, even with leading zeros; from `least` to `greatest`.
template <typename T>
T parse_number(std::string_view text, T least, T greatest) {
    const std::string_view digits = bare_number(text);
    T value{};
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    if (error == std::errc{} && end == digits.data() + digits.size() && value >= least && value <= greatest) {
        return value;
    }
    const bool whole = std::is_integral_v<T>;
    const bool comma = !whole && text.find(',') != std::string_view::npos;
    throw InputError{fmt::format("cannot use \"{}\"; give a {}number from {} to {}{}", text,
                                 whole ? "whole " : "", least, greatest,
                                 comma ? ", with a decimal point, not a comma" : "")};
}

/// As many numbers as `form` has parts, as in "X0,Y0,X1,Y1".
template <typename T>
std::vector<T> parse_numbers(std::string_view text, std::string_view form, char separator, T least,
                             T greatest) {
    const auto parts = split(text, separator);
    if (parts.size() != split(form, separator).size()) {
        throw InputError{fmt::format("cannot use \"{}\"; write it as {}", text, form)};
    }
    std::vector<T> values;
    values.reserve(parts.size());
    for (const std::string_view part : parts) values.push_back(parse_number(part, least, greatest));
    return values;
}

std::string join(std::span<const std::string_view> words, std::string_view separator);

/// The index of the text among `words`.
std::size_t parse_word(std::string_view text, std::span<const std::string_view> words);

/// Refuses the empty text that an unset shell variable gives.
std::filesystem::path parse_path(std::string_view text);

}  // namespace lamplight::cli
