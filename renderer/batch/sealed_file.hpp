/// The envelope of cache files and checkpoints: a tag, a version, the key that the content was made
/// under, and a checksum.
#pragma once

#include <array>
#include <cstddef>
#include <filesystem>
#include <span>
#include <string_view>
#include <vector>

#include "core/digest.hpp"

namespace lamplight {

struct Seal {
    std::array<char, 12> tag{};
    std::uint32_t version = 0;
    Digest key;
};

/// The content is the parts, one after another.
void write_sealed(const std::filesystem::path& file, const Seal& seal, ByteParts content);

struct Unsealed {
    static constexpr std::string_view other_version = "is from another version of Lamplight";
    static constexpr std::string_view other_key = "was made from another scene or other settings";

    std::vector<std::byte> content;
    /// Why the file cannot be used, as in "is cut off"; empty if it can.
    std::string_view fault;
};

Unsealed read_sealed(const std::filesystem::path& file, const Seal& expected);

}  // namespace lamplight
