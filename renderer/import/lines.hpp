#pragma once

#include <string>
#include <string_view>

#include "core/math.hpp"

namespace lamplight {

/// Walks a text of words and numbers line by line, as OBJ, MTL and PLY need. The text must outlive it.
class Lines {
public:
    Lines(std::string_view text, std::string file, int lines_before = 0)
        : text_{text}, file_{std::move(file)}, number_{lines_before} {}

    /// Moves to the next line that is neither blank nor a comment. A final backslash continues a line.
    bool next();

    /// The next word of the line; empty at its end, or where a word begins with "#".
    std::string_view word();
    std::string_view peek() const;
    /// The rest of the line, for names with spaces.
    std::string_view rest();
    /// The next word as a number within `limits::magnitude`.
    double number();
    /// The same, but "nan" and its kin give NaN: exporters write them where a value does not matter.
    double number_or_nan();
    bool at_number() const;
    /// For where a statement's numbers are over. A further one may be the rest of the last, as in "1 200".
    void refuse_further_number() const;
    /// For a line that holds no free text. The sign would become part of a word, in silence.
    void refuse_no_break_space() const;

    int line_number() const { return number_; }
    std::string place() const { return file_ + ":" + std::to_string(number_); }
    [[noreturn]] void fail(const std::string& cause_and_mend) const;

private:
    std::string_view take_line();

    std::string_view text_;
    std::string_view line_;
    std::string joined_;
    std::string file_;
    int number_;
};

}  // namespace lamplight
