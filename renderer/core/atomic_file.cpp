#include "core/atomic_file.hpp"

#include <cerrno>
#include <mutex>
#include <optional>
#include <random>
#include <set>
#include <system_error>
#include <vector>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/error.hpp"

namespace lamplight {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void throw_errno() {
    throw std::system_error{errno, std::generic_category()};
}

class Descriptor {
public:
    Descriptor(const fs::path& file, int flags) : handle_{::open(file.c_str(), flags | O_CLOEXEC, 0666)} {
        if (handle_ < 0) throw_errno();
    }
    /// Shares the place in the file with one that is open already.
    explicit Descriptor(int open) : handle_{::dup(open)} {
        if (handle_ < 0) throw_errno();
    }
    Descriptor(const Descriptor&) = delete;
    Descriptor& operator=(const Descriptor&) = delete;
    ~Descriptor() { ::close(handle_); }

    void write(ByteParts content) const {
        for (std::span<const std::byte> rest : content) {
            while (!rest.empty()) {
                const ssize_t written = ::write(handle_, rest.data(), rest.size());
                if (written < 0 && errno != EINTR) throw_errno();
                if (written > 0) rest = rest.subspan(written);
            }
        }
    }
    /// Network file systems report a full disk only here.
    void sync() const {
        if (::fsync(handle_) != 0 && errno != EINVAL) throw_errno();
    }

private:
    int handle_;
};

/// The process's drafts, for a thread that must end it.
struct OpenDrafts {
    std::mutex mutex;
    std::set<fs::path> paths;
};

OpenDrafts& open_drafts() {
    // Never destroyed, since that thread may still run while the program exits.
    static auto* const drafts = new OpenDrafts;
    return *drafts;
}

/// A hidden file beside `target`. Its name is random because hosts that share a folder share process ids.
class Draft {
public:
    Draft(const fs::path& target, ByteParts content) : Draft{target.parent_path()} {
        const Descriptor descriptor{path_, O_WRONLY | O_CREAT | O_EXCL};
        descriptor.write(content);
        descriptor.sync();
    }
    Draft(const Draft&) = delete;
    Draft& operator=(const Draft&) = delete;
    ~Draft() {
        ::unlink(path_.c_str());
        const std::scoped_lock lock{open_drafts().mutex};
        open_drafts().paths.erase(path_);
    }

    const fs::path& path() const { return path_; }

private:
    /// Once this has run, a failure to write runs the destructor.
    explicit Draft(const fs::path& folder) {
        std::random_device random;
        path_ = folder / fmt::format(".lamplight-{:08x}{:08x}.part", random(), random());
        const std::scoped_lock lock{open_drafts().mutex};
        open_drafts().paths.insert(path_);
    }

    fs::path path_;
};

/// Standard output or error under any of their names, or a descriptor named as in /dev/fd/3. Others may
/// write to it before and after us, so it is written where it stands.
std::optional<int> open_descriptor(const fs::path& file) {
    struct stat named {};
    if (::stat(file.c_str(), &named) != 0) return std::nullopt;
    std::vector candidates{STDOUT_FILENO, STDERR_FILENO};
    std::error_code unknown;
    if (fs::equivalent(file.parent_path(), "/proc/self/fd", unknown))
        candidates = {std::atoi(file.filename().c_str())};
    for (const int descriptor : candidates) {
        struct stat open {};
        if (::fstat(descriptor, &open) == 0 && open.st_dev == named.st_dev && open.st_ino == named.st_ino)
            return descriptor;
    }
    return std::nullopt;
}

/// A pipe or a device: it is written in place, since a rename would replace it.
bool is_stream(const fs::path& file) {
    return fs::is_other(fs::status(file));
}

/// Writing through a symbolic link keeps the link.
fs::path follow_link(const fs::path& file) {
    return fs::is_symlink(file) ? fs::weakly_canonical(file.parent_path() / fs::read_symlink(file)) : file;
}

std::string describe_failure(const fs::path& file, const std::error_code& code) {
    const bool full = code.value() == ENOSPC || code.value() == EDQUOT || code.value() == EFBIG;
    return fmt::format(
        "{}: cannot be written ({}); {}", file.string(), code.message(),
        full ? "free some space and run the command again" : "choose a folder that you may write to");
}

}  // namespace

void prepare_output(const fs::path& file) {
    try {
        if (!file.has_filename() || fs::is_directory(file)) {
            throw InputError{fmt::format("{}: is a folder; name a file", file.string())};
        }
        if (open_descriptor(file) || is_stream(file)) return;
        if (file.has_parent_path()) fs::create_directories(file.parent_path());
        // Permissions do not tell of read-only mounts, quotas or a full disk. Only writing does.
        const std::span<const std::byte> bytes = std::as_bytes(std::span{"probe"});
        const Draft probe{follow_link(file), {&bytes, 1}};
    } catch (const std::system_error& error) {
        throw InputError{describe_failure(file, error.code())};
    }
}

void write_atomically(const fs::path& file, ByteParts content) {
    try {
        if (const std::optional<int> open = open_descriptor(file)) return Descriptor{*open}.write(content);
        if (is_stream(file)) return Descriptor{file, O_WRONLY}.write(content);
        const fs::path target = follow_link(file);
        const Draft draft{target, content};
        if (fs::exists(target)) {
            std::error_code not_all_file_systems_can;
            fs::permissions(draft.path(), fs::status(target).permissions(), not_all_file_systems_can);
        }
        fs::rename(draft.path(), target);
    } catch (const std::system_error& error) {
        throw std::runtime_error{describe_failure(file, error.code())};
    }
}

bool is_writing() {
    const std::scoped_lock lock{open_drafts().mutex};
    return !open_drafts().paths.empty();
}

void abandon_writes() {
    // It stays locked, so that no draft is begun after these.
    open_drafts().mutex.lock();
    for (const fs::path& path : open_drafts().paths) ::unlink(path.c_str());
}

}  // namespace lamplight
