#pragma once

#include <cstdint>
#include <filesystem>
#include <set>

namespace lamplight {

/// Files that no output may replace, however their paths are spelt.
class InputFiles {
public:
    explicit InputFiles(const std::set<std::filesystem::path>& files);

    bool contains(const std::filesystem::path& file) const;
    /// Throws `InputError` if `output` is one of them.
    void refuse(const std::filesystem::path& output) const;

private:
    std::set<std::pair<std::uint64_t, std::uint64_t>> inodes_;
};

}  // namespace lamplight
