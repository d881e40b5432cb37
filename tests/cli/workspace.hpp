#pragma once

#include <chrono>
#include <csignal>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include <fcntl.h>
#include <nlohmann/json.hpp>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "scratch_folder.hpp"
#include "stored_image.hpp"

namespace lamplight::test {

struct Outcome {
    int status = 0;  ///< The exit status, or minus the signal that ended the program.
    std::string out;
    std::string err;
};

/// A folder in which the `lamplight` program is run. Commands are split at spaces, and no shell sees them.
class Workspace : public ScratchFolder {
public:
    rlim_t max_file_size = RLIM_INFINITY;
    std::vector<std::string> environment;  ///< Added to our own, as "NAME=value".
    /// A run that takes longer is killed, and fails its test. It leaves room for sanitizers on a busy
    /// machine.
    std::chrono::seconds time_limit{300};

    Outcome run(const std::string& command) const {
        return *wait(start(command), command, [] { return false; });
    }

    /// Runs a command that must succeed, and returns its messages.
    std::string succeed(const std::string& command) const {
        const Outcome result = run(command);
        if (result.status != 0) throw std::runtime_error{command + " failed: " + result.err};
        return result.err;
    }

    /// Sends `signal` once `file` exists, and with `insists` again and again.
    Outcome run_and_signal(const std::string& command, const std::string& file, int signal,
                           bool insists = false) const {
        const pid_t child = start(command);
        if (const auto early = wait(child, command, [&] { return has(file); })) return *early;
        ::kill(child, signal);
        return *wait(child, command, [&] { return insists && ::kill(child, signal) != 0; });
    }

    bool has(const std::string& file) const { return std::filesystem::exists(*this / file); }
    StoredImage image(const std::string& file) const { return StoredImage{*this / file}; }
    bool same_pixels(const std::string& a, const std::string& b) const {
        return image(a).same_pixels(image(b));
    }
    nlohmann::json json(const std::string& file) const {
        return nlohmann::json::parse(read_file(*this / file));
    }
    /// Makes a folder of scenes reachable under a name without spaces.
    void link(const std::filesystem::path& folder, const std::string& name) const {
        std::filesystem::create_directory_symlink(folder, *this / name);
    }

private:
    /// Until the program ends, or else, giving nothing, until `done` holds.
    template <typename Done>
    std::optional<Outcome> wait(pid_t child, const std::string& command, Done done) const {
        const auto deadline = std::chrono::steady_clock::now() + time_limit;
        int status = 0;
        while (::waitpid(child, &status, WNOHANG) != child) {
            if (done()) return std::nullopt;
            if (std::chrono::steady_clock::now() > deadline) {
                ::kill(child, SIGKILL);
                ::waitpid(child, &status, 0);
                throw std::runtime_error{command + " did not end: " + read_file(*this / "stderr")};
            }
            std::this_thread::sleep_for(std::chrono::milliseconds{1});
        }
        return outcome(status);
    }

    pid_t start(const std::string& command) const {
        std::vector<std::string> words{"/usr/bin/env", "-u", "OCIO"};
        words.insert(words.end(), environment.begin(), environment.end());
        words.emplace_back(LAMPLIGHT_PROGRAM);
        std::istringstream stream{command};
        for (std::string word; stream >> word;) words.push_back(word);
        std::vector<char*> arguments;
        arguments.reserve(words.size() + 1);
        for (std::string& word : words) arguments.push_back(word.data());
        arguments.push_back(nullptr);

        const pid_t child = ::fork();
        if (child < 0) throw std::runtime_error{"cannot fork"};
        if (child > 0) return child;
        // A test that is killed leaves nothing running.
        ::prctl(PR_SET_PDEATHSIG, SIGKILL);
        const rlimit limit{max_file_size, max_file_size};
        ::setrlimit(RLIMIT_FSIZE, &limit);
        if (::chdir(path().c_str()) == 0 && ::dup2(::creat("stdout", 0600), STDOUT_FILENO) >= 0 &&
            ::dup2(::creat("stderr", 0600), STDERR_FILENO) >= 0) {
            ::execv(arguments.front(), arguments.data());
        }
        ::_exit(127);
    }

    Outcome outcome(int status) const {
        return {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status), read_file(*this / "stdout"),
                read_file(*this / "stderr")};
    }
};

/// Two rooms, each with a lamp, and a wall between them. The camera moves.
inline constexpr const char* two_rooms = R"(version: 1
camera: {position: {keys: {1: [0, 6, 7], 4: [1, 6, 7]}}, look_at: [0, 0, 0], fov: 40}
image: {size: [32, 18]}
render: {spp: 4, bounces: 1}
objects:
  - {name: floor, box: {min: [-6, -0.5, -4], max: [6, 0, 4]}}
  - {name: wall, box: {min: [-0.3, -0.5, -4], max: [0.3, 3, 4]}}
lights:
  - {name: west, type: sphere, position: [-3, 1.5, 0], radius: 0.1, radiance: 200}
  - {name: east, type: point, position: [3, 1.5, 0], intensity: 5}
)";

}  // namespace lamplight::test
