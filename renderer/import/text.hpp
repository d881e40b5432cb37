#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/error.hpp"

namespace lamplight {

inline constexpr std::string_view no_break_space = "\u00A0";

/// Turns a text file into UTF-8 with "\n" line ends. UTF-16 and UTF-32 are known by their marks or their
/// zero bytes; what is not Unicode is read as Windows-1252, with a warning.
std::string decode_text(std::string bytes, const std::string& file, const Log& log);

/// A finite decimal number, in any locale. A plus sign and leading zeros change nothing.
std::optional<double> parse_number(std::string_view text);

/// "cause; mend" for a text that `parse_number` refuses.
std::string why_not_a_number(std::string_view text);

std::string_view trim(std::string_view text);

/// Of ASCII letters only.
std::string lower_case(std::string_view text);

/// A piece of the user's file, fit for a message: in quotes, short, and without control characters.
std::string quote(std::string_view text);

/// The mend for a misspelt word: the nearest of `known`, or else a list of them.
std::string suggest(std::string_view word, std::span<const std::string_view> known);

}  // namespace lamplight
