#include "core/input_files.hpp"

#include <optional>

#include <sys/stat.h>

#include "core/error.hpp"

namespace lamplight {
namespace {

std::optional<std::pair<std::uint64_t, std::uint64_t>> inode_of(const std::filesystem::path& file) {
    // A folder that does not exist yet will be made, so "new/../crate.png" leads to the file too.
    std::error_code error;
    for (const std::filesystem::path& path :
         {file, std::filesystem::weakly_canonical(std::filesystem::absolute(file, error), error)}) {
        struct stat status {};
        if (::stat(path.c_str(), &status) == 0) return std::pair{status.st_dev, status.st_ino};
    }
    return std::nullopt;
}

}  // namespace

InputFiles::InputFiles(const std::set<std::filesystem::path>& files) {
    for (const std::filesystem::path& file : files) {
        if (const auto inode = inode_of(file)) inodes_.insert(*inode);
    }
}

bool InputFiles::contains(const std::filesystem::path& file) const {
    const auto inode = inode_of(file);
    return inode && inodes_.contains(*inode);
}

void InputFiles::refuse(const std::filesystem::path& output) const {
    if (contains(output))
        throw InputError{output.string() + ": this is one of the inputs; choose another name"};
}

}  // namespace lamplight
