#pragma once

#include <atomic>

namespace lamplight::cli {

/// Starts the thread that ends the program on SIGINT or SIGTERM, whatever the others are doing.
/// Call it before any other thread is made.
void watch_stop_signals();

/// From now on those signals first set the returned flag, and give the work a few seconds to save its state.
const std::atomic<bool>& catch_stop_signals();

/// If a signal was caught, ends the program by it, so that a shell loop or a scheduler sees the cause.
void raise_caught_signal();

}  // namespace lamplight::cli
