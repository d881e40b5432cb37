#include "import/text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <memory>
#include <numeric>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <iconv.h>

namespace lamplight {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> to_utf8(std::string& bytes, const char* encoding) {
    iconv_t opened = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<std::intptr_t>(opened) == -1) return std::nullopt;
    const std::unique_ptr<void, int (*)(iconv_t)> converter{opened, iconv_close};

    std::string text;
    char* in = bytes.data();
    for (std::size_t left = bytes.size(); left > 0;) {
        std::array<char, 4096> block{};
        char* out = block.data();
        std::size_t room = block.size();
        const bool stopped = iconv(opened, &in, &left, &out, &room) == static_cast<std::size_t>(-1);
        if (stopped && errno != E2BIG) return std::nullopt;
        text.append(block.data(), out);
    }
    return text;
}

/// Without a mark, the first character is ASCII in every format that we read.
const char* wide_encoding(std::string_view bytes) {
    if (bytes.size() < 4) return nullptr;
    if (bytes.starts_with("\0\0"sv)) return "UTF-32BE";
    if (bytes.substr(2).starts_with("\0\0"sv)) return "UTF-32LE";
    if (bytes.starts_with("\xFE\xFF") || bytes[0] == 0) return "UTF-16BE";
    if (bytes.starts_with("\xFF\xFE") || bytes[1] == 0) return "UTF-16LE";
    return nullptr;
}

bool is_ascii(char c) {
    return static_cast<unsigned char>(c) < 0x80;
}

/// Windows-1252 leaves five bytes undefined, which other code pages use.
std::optional<std::string> legacy_to_utf8(std::string& bytes) {
    auto text = to_utf8(bytes, "WINDOWS-1252");
    return text ? text : to_utf8(bytes, "ISO-8859-1");
}

void unify_line_ends(std::string& text) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < text.size(); ++i) {
        if (text[i] == '\r' && text[i + 1] == '\n') continue;
        text[kept++] = text[i] == '\r' ? '\n' : text[i];
    }
    text.resize(kept);
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char c : a) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j < row.size(); ++j) {
            const std::size_t replaced = diagonal + (c == b[j - 1] ? 0 : 1);
            diagonal = row[j];
            row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
        }
    }
    return row.back();
}

}  // namespace

std::string decode_text(std::string bytes, const std::string& file, const Log& log) {
    std::optional<std::string> text;
    if (const char* encoding = wide_encoding(bytes)) {
        text = to_utf8(bytes, encoding);
    } else if (std::all_of(bytes.begin(), bytes.end(), is_ascii) || to_utf8(bytes, "UTF-8")) {
        text = std::move(bytes);
    } else {
        text = legacy_to_utf8(bytes);
        log(Severity::warning,
            file + ": not UTF-8, so read as Windows-1252; save it as UTF-8 if names look wrong");
    }
    if (!text || text->find('\0') != std::string::npos) {
        throw InputError{file + ": this is not text, or it is damaged; save it again as UTF-8"};
    }
    while (text->starts_with("\xEF\xBB\xBF")) text->erase(0, text->find_first_not_of("\xEF\xBB\xBF"));
    if (text->ends_with('\x1A')) text->pop_back();  // DOS's end-of-file mark.
    unify_line_ends(*text);
    return std::move(*text);
}

std::optional<double> parse_number(std::string_view text) {
    if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
    double value = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
    if (error != std::errc{} || end != text.end() || !std::isfinite(value)) return std::nullopt;
    return value;
}

std::string why_not_a_number(std::string_view text) {
    if (text.empty()) return "a number is missing; add it";
    std::string pointed{text};
    std::replace(pointed.begin(), pointed.end(), ',', '.');
    if (parse_number(pointed)) {
        return fmt::format("{} has a comma; write a decimal point, as in {}, and no thousands separator",
                           quote(text), pointed);
    }
    return quote(text) + " is not a finite number; write one such as 2, -0.5 or 1e3";
}

std::string_view trim(std::string_view text) {
    constexpr std::string_view blank = " \t\r\n";
    text.remove_prefix(std::min(text.find_first_not_of(blank), text.size()));
    return text.substr(0, text.find_last_not_of(blank) + 1);
}

std::string lower_case(std::string_view text) {
    std::string lower{text};
    for (char& c : lower) {
        if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
    }
    return lower;
}

std::string quote(std::string_view text) {
    std::size_t length = std::min<std::size_t>(text.size(), 120);
    while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
    std::string shown{text.substr(0, length)};
    std::replace_if(
        shown.begin(), shown.end(), [](unsigned char c) { return c < 0x20 || c == 0x7F; }, '?');
    // It comes with text pasted from a web page, and looks like a space.
    for (std::size_t at = 0; (at = shown.find(no_break_space)) != std::string::npos;)
        shown.replace(at, no_break_space.size(), "<no-break space>");
    return '"' + shown + (length < text.size() ? "...\"" : "\"");
}

std::string suggest(std::string_view word, std::span<const std::string_view> known) {
    constexpr std::size_t longest = 64;
    const std::string typed = lower_case(word.substr(0, longest));
    std::optional<std::string_view> nearest;
    std::size_t least = std::max<std::size_t>(2, typed.size() / 3) + 1;
    for (const std::string_view candidate : known) {
        const std::size_t distance = edit_distance(typed, lower_case(candidate.substr(0, longest)));
        if (distance < least && distance < candidate.size()) {
            least = distance;
            nearest = candidate;
        }
    }
    if (nearest) return fmt::format("did you mean {}?", quote(*nearest));
    if (known.empty()) return "none is defined";
    const auto shown = known.first(std::min<std::size_t>(known.size(), 32));
    return fmt::format("use one of: {}{}", fmt::join(shown, ", "),
                       shown.size() < known.size() ? ", ..." : "");
}

}  // namespace lamplight
