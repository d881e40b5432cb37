#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <string_view>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "import/warnings.hpp"
#include "scene/scene.hpp"

namespace lamplight {

/// The state of one load, shared by the readers: the growing scene, and the only door to the disk.
class Importer {
public:
    explicit Importer(Log log) : log_{std::move(log)} {}

    Scene scene;
    double fps = 24;                ///< Turns a model's seconds into frames.
    std::optional<int> zero_frame;  ///< The frame at a model's time 0. Unset, each model's maker decides.

    /// A name that the user asks of every model, and whether any has had it.
    struct Wish {
        std::string name;
        bool granted = false;
    };
    Wish clip;
    Wish variant;

    /// Reads a regular file and adds it to the scene's digest.
    std::string read(const std::filesystem::path& file, std::uint64_t max_bytes = limits::file_bytes);
    /// See `decode_text`.
    std::string decode(std::string bytes, const std::filesystem::path& file);

    /// Accounts for `count` items of `size` bytes before they are made. Throws beyond the limit.
    void reserve(std::uint64_t count, std::uint64_t size, const std::string& place);

    // Each returns an index into the scene's list.
    int add_image(std::string encoded, const std::string& place);
    int add_image(const std::filesystem::path& file);  ///< Reads each file once.
    int add_material(Material material);
    int add_mesh(Mesh mesh);

    /// Notes a file that the scene names but may not read, so that no output replaces it.
    void protect(const std::filesystem::path& referrer, std::string_view name);

    /// Warnings wait for `tell_warnings`, so that those of one kind can be counted.
    void warn(const std::string& text) { warnings_.add(text); }
    void tell_warnings() const { warnings_.tell(log_); }
    void notice(const std::string& text) const { log_(Severity::notice, text); }

private:
    Log log_;
    std::uint64_t allowance_ = limits::memory_allowance;
    std::map<std::filesystem::path, int> images_;
    std::set<std::filesystem::path> files_;
    Warnings warnings_;
};

}  // namespace lamplight
