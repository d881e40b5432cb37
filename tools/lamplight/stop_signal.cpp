#include "stop_signal.hpp"

#include <chrono>
#include <csignal>
#include <cstdio>
#include <thread>

#include <pthread.h>
#include <unistd.h>

#include "core/atomic_file.hpp"
#include "core/stopwatch.hpp"

namespace lamplight::cli {
namespace {

/// If the work has not stopped by then, the program ends without it. Every write is atomic, so that is safe.
constexpr double seconds_of_grace = 4;
/// A large checkpoint may take longer to reach a slow disk.
constexpr double seconds_of_grace_for_writing = 10;
/// `timeout` and job scripts send one signal twice, to the process and to its group. Nobody types that fast.
constexpr double seconds_of_echo = 0.1;

// A signal handler can reach nothing but globals.
std::atomic<bool> work_can_stop{false};
std::atomic<bool> stop_requested{false};
std::atomic<int> caught_signal{0};
std::atomic<pthread_t> watcher;

sigset_t stop_signals() {
    sigset_t signals;
    ::sigemptyset(&signals);
    ::sigaddset(&signals, SIGINT);
    ::sigaddset(&signals, SIGTERM);
    return signals;
}

[[noreturn]] void end_by(int signal) {
    const sigset_t signals = stop_signals();
    std::signal(signal, SIG_DFL);
    ::pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
    std::raise(signal);
    // The first process of a container is immune to a signal's default action.
    ::_exit(128 + signal);
}

/// Returns once the time is up, or at a second Ctrl-C.
void wait_for_the_work() {
    const sigset_t signals = stop_signals();
    const timespec step{.tv_sec = 0, .tv_nsec = 50'000'000};
    for (const Stopwatch waited;
         waited.seconds() < (is_writing() ? seconds_of_grace_for_writing : seconds_of_grace);) {
        if (::sigtimedwait(&signals, nullptr, &step) == SIGINT && waited.seconds() > seconds_of_echo) return;
    }
}

void watch() {
    const sigset_t signals = stop_signals();
    int signal = 0;
    ::sigwait(&signals, &signal);
    caught_signal = signal;
    stop_requested = true;
    if (work_can_stop) wait_for_the_work();

    // The disk or the terminal may be what hangs, so tidying up has a limit too.
    std::thread{[signal] {
        abandon_writes();
        if (work_can_stop)
            std::fputs("\nwarning: ended before the work had stopped; what was saved earlier is whole\n",
                       stderr);
        end_by(signal);
    }}.detach();
    std::this_thread::sleep_for(std::chrono::seconds{1});
    end_by(signal);
}

}  // namespace

void watch_stop_signals() {
    // Later threads inherit the mask, so the signals wait for the watcher even if a library sets a handler.
    const sigset_t signals = stop_signals();
    ::pthread_sigmask(SIG_BLOCK, &signals, nullptr);
    std::thread thread{watch};
    watcher = thread.native_handle();
    thread.detach();
    // For the threads that libraries have started before `main`.
    for (const int signal : {SIGINT, SIGTERM}) {
        // NOLINTNEXTLINE(bugprone-bad-signal-to-kill-thread): the watcher takes it with sigwait.
        std::signal(signal, [](int caught) { ::pthread_kill(watcher, caught); });
    }
}

const std::atomic<bool>& catch_stop_signals() {
    work_can_stop = true;
    return stop_requested;
}

void raise_caught_signal() {
    if (caught_signal != 0) end_by(caught_signal);
}

}  // namespace lamplight::cli
