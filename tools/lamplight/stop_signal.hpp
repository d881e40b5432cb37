#pragma once

#include <atomic>

namespace lamplight::cli {

/// From now on SIGINT and SIGTERM set the returned flag, so that the work can save its state.
const std::atomic<bool>& catch_stop_signals();

/// If a signal was caught, ends the program by it, so that a shell loop or a scheduler sees the cause.
void raise_caught_signal();

}  // namespace lamplight::cli
