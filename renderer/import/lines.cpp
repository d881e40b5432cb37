#include "import/lines.hpp"

#include <fmt/core.h>

#include "core/limits.hpp"
#include "import/text.hpp"

namespace lamplight {
namespace {

bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

}  // namespace

std::string_view Lines::take_line() {
    const std::size_t end = std::min(text_.find('\n'), text_.size());
    const std::string_view line = text_.substr(0, end);
    text_.remove_prefix(std::min(end + 1, text_.size()));
    ++number_;
    return trim(line);
}

bool Lines::next() {
    do {
        if (text_.empty()) return false;
        line_ = take_line();
    } while (line_.empty() || line_.starts_with('#'));

    if (peek().find(no_break_space) != std::string_view::npos && !line_.starts_with("comment"))
        refuse_no_break_space();
    // A comment may end in a Windows folder.
    if (!line_.ends_with('\\') || line_.find('#') != std::string_view::npos || line_.starts_with("comment")) {
        return true;
    }
    joined_ = line_;
    while (joined_.ends_with('\\')) {
        joined_.back() = ' ';
        joined_ += take_line();
    }
    line_ = trim(joined_);
    return true;
}

std::string_view Lines::peek() const {
    if (line_.starts_with('#')) return {};
    return {line_.begin(), std::find_if(line_.begin(), line_.end(), is_blank)};
}

std::string_view Lines::word() {
    const std::string_view word = peek();
    line_ = {std::find_if_not(line_.begin() + word.size(), line_.end(), is_blank), line_.end()};
    return word;
}

std::string_view Lines::rest() {
    // "#" is common inside names ("Material #12"), so only one that stands apart starts a comment.
    std::string_view rest = trim(line_.substr(0, std::min(line_.find(" # "), line_.find("\t# "))));
    line_ = {};
    if (rest.size() >= 2 && rest.front() == '"' && rest.back() == '"') rest = rest.substr(1, rest.size() - 2);
    return rest;
}

double Lines::number() {
    const std::string_view text = word();
    auto value = parse_number(text);
    // A comment may touch the number, but "1.#INF" is how old Windows programs print infinity.
    if (const std::size_t comment = text.find('#'); !value && comment != std::string_view::npos) {
        if (text[comment - 1] != '.') value = parse_number(text.substr(0, comment));
        line_ = {};
    }
    if (!value) fail(why_not_a_number(text));
    if (std::abs(*value) > limits::magnitude) {
        fail(
            fmt::format("{} is beyond the limit of {:g}; export the model again", *value, limits::magnitude));
    }
    return *value;
}

double Lines::number_or_nan() {
    const std::string_view text = peek();
    if (text.find_first_of("nN") == std::string_view::npos) return number();
    const std::string lower = lower_case(text);
    for (const char* spelling : {"nan", "inf", "#ind"}) {
        if (lower.find(spelling) == std::string::npos) continue;
        word();
        return std::numeric_limits<double>::quiet_NaN();
    }
    return number();
}

void Lines::refuse_no_break_space() const {
    if (line_.find(no_break_space) != std::string_view::npos)
        fail("the line has a no-break space; replace it with a plain one");
}

bool Lines::at_number() const {
    return parse_number(peek()).has_value();
}

void Lines::refuse_further_number() const {
    const std::string_view text = peek();
    if (!at_number() && text.find_first_of("0123456789.,") != 0) return;
    fail(quote(text) + " is a number too many; remove it, or write the one before without spaces");
}

void Lines::fail(const std::string& cause_and_mend) const {
    throw InputError{place() + ": " + cause_and_mend};
}

}  // namespace lamplight
