#include "console.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "report/text.hpp"
#include "stop_signal.hpp"

namespace lamplight::cli {
namespace {

constexpr double seconds_between_redraws = 0.1;
/// Before this, the estimate of the time left mostly shows start-up costs.
constexpr double seconds_before_estimate = 0.5;
constexpr int bar_width = 24;

bool stderr_is_terminal() {
    const char* kind = std::getenv("TERM");
    return ::isatty(STDERR_FILENO) != 0 && (kind == nullptr || std::string_view{kind} != "dumb");
}

std::size_t terminal_width() {
    winsize size{};
    return ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string clock_time(double seconds) {
    const long whole = std::lround(std::ceil(std::min(seconds, 1e9)));
    if (whole < 3600) return fmt::format("{}:{:02}", whole / 60, whole % 60);
    return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

}  // namespace

Console::Console() : terminal_{stderr_is_terminal()} {}

Log Console::log() {
    return [this](Severity severity, const std::string& text) {
        if (severity == Severity::warning) {
            print("warning: ", text);
        } else if (!quiet_) {
            print("", text);
        }
    };
}

Control Console::control() {
    Control result{.stop = &catch_stop_signals()};
    if (terminal_ && !quiet_) {
        result.progress = [this](std::string_view stage, double fraction) { show_progress(stage, fraction); };
    }
    return result;
}

void Console::error(std::string_view text) {
    print("error: ", text);
}

void Console::clear_progress() {
    const std::lock_guard lock{mutex_};
    erase_bar();
}

void Console::print(std::string_view prefix, std::string_view text) {
    const std::lock_guard lock{mutex_};
    erase_bar();
    std::fputs(fmt::format("{}{}\n", prefix, printable(text)).c_str(), stderr);
}

void Console::show_progress(std::string_view stage, double fraction) {
    // A render thread never waits for the terminal.
    const std::unique_lock lock{mutex_, std::try_to_lock};
    if (!lock) return;
    fraction = std::clamp(fraction, 0.0, 1.0);
    if (stage != stage_) {
        stage_ = stage;
        first_fraction_ = fraction;
        since_stage_ = {};
    }
    if (bar_shown_ && since_drawn_.seconds() < seconds_between_redraws) return;

    const std::string filled(static_cast<std::size_t>(fraction * bar_width), '=');
    std::string line = fmt::format("{} [{:<{}}] {:3.0f}%", stage, filled, bar_width, 100 * fraction);
    const double elapsed = since_stage_.seconds();
    if (elapsed > seconds_before_estimate && fraction > first_fraction_) {
        line += fmt::format("  {} left", clock_time(elapsed * (1 - fraction) / (fraction - first_fraction_)));
    }
    // A line that wraps could not be drawn over.
    std::fputs(fmt::format("\r{:.{}}\033[K", line, terminal_width() - 1).c_str(), stderr);
    bar_shown_ = true;
    since_drawn_ = {};
}

void Console::erase_bar() {
    if (bar_shown_) std::fputs("\r\033[K", stderr);
    bar_shown_ = false;
}

void print_result(std::string_view text) {
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
        throw std::runtime_error{"standard output: cannot be written; check for a full disk"};
    }
}

}  // namespace lamplight::cli
