#pragma once

#include <mutex>
#include <string>
#include <string_view>

#include "core/control.hpp"
#include "core/error.hpp"
#include "core/stopwatch.hpp"

namespace lamplight::cli {

/// Standard error: messages, and on a terminal a progress bar below them. Any thread may use it.
class Console {
public:
    Console();

    /// Leaves only warnings and errors.
    void be_quiet() { quiet_ = true; }

    Log log();
    /// Draws the bar. From this call on, Ctrl-C and SIGTERM stop the work through the result rather than
    /// ending the program at once.
    Control control();

    void error(std::string_view text);
    void clear_progress();

private:
    void print(std::string_view prefix, std::string_view text);
    void show_progress(std::string_view stage, double fraction);
    void erase_bar();

    std::mutex mutex_;
    bool terminal_;
    bool quiet_ = false;
    bool bar_shown_ = false;
    std::string stage_;
    double first_fraction_ = 0;
    Stopwatch since_stage_;
    Stopwatch since_drawn_;
};

/// Prints a command's result on standard output. Throws if it cannot be written.
void print_result(std::string_view text);

}  // namespace lamplight::cli
