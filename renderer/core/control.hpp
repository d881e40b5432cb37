#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <string_view>

namespace lamplight {

/// Thrown out of long work once `Control::stop` is set.
struct Interrupted : std::exception {
    const char* what() const noexcept override { return "interrupted"; }
};

/// How a caller watches and stops long work.
struct Control {
    const std::atomic<bool>* stop = nullptr;
    /// Called often, from any thread, with the stage's name and the part of it that is done.
    std::function<void(std::string_view stage, double fraction)> progress;

    void report(std::string_view stage, double fraction) const {
        if (stop != nullptr && stop->load(std::memory_order_relaxed)) throw Interrupted{};
        if (progress) progress(stage, fraction);
    }
};

}  // namespace lamplight
