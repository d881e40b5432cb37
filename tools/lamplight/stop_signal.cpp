#include "stop_signal.hpp"

#include <csignal>

#include <unistd.h>

namespace lamplight::cli {
namespace {

/// If the work has not stopped by then, the signal ends the program after all. Every write is atomic, so that
/// is safe.
constexpr unsigned seconds_of_grace = 10;

// A signal handler can reach nothing but globals.
std::atomic<bool> stop_requested{false};
std::atomic<int> caught_signal{0};

void request_stop(int signal) {
    if (stop_requested.exchange(true)) return;
    caught_signal = signal;
    std::signal(SIGALRM, [](int) { raise_caught_signal(); });
    ::alarm(seconds_of_grace);
}

}  // namespace

const std::atomic<bool>& catch_stop_signals() {
    std::signal(SIGINT, request_stop);
    std::signal(SIGTERM, request_stop);
    return stop_requested;
}

void raise_caught_signal() {
    if (caught_signal == 0) return;
    std::signal(caught_signal, SIG_DFL);
    std::raise(caught_signal);
}

}  // namespace lamplight::cli
