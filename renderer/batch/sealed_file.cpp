#include "batch/sealed_file.hpp"

#include <fstream>

#include "core/atomic_file.hpp"

namespace lamplight {
namespace {

struct Header {
    Seal seal;
    std::uint64_t size = 0;
    Digest checksum;
};
static_assert(std::has_unique_object_representations_v<Header>, "the header is stored as it lies in memory");

}  // namespace

void write_sealed(const std::filesystem::path& file, const Seal& seal, ByteParts content) {
    Header header{seal, 0, Digest{}.add_parts(content)};
    std::vector parts{std::as_bytes(std::span<const Header>{&header, 1})};
    for (const auto part : content) header.size += parts.emplace_back(part).size();
    write_atomically(file, parts);
}

Unsealed read_sealed(const std::filesystem::path& file, const Seal& expected) {
    // The size comes from the open stream, since another process may replace the file at any time.
    std::ifstream stream{file, std::ios::binary | std::ios::ate};
    if (!stream) return {.fault = "cannot be read"};
    const auto file_size = static_cast<std::uint64_t>(stream.tellg());

    Header header;
    if (!stream.seekg(0).read(reinterpret_cast<char*>(&header), sizeof header))
        return {.fault = "is cut off"};
    if (header.seal.tag != expected.tag) return {.fault = "is not Lamplight's"};
    if (header.seal.version != expected.version) return {.fault = Unsealed::other_version};
    if (header.seal.key != expected.key) return {.fault = Unsealed::other_key};
    if (header.size > file_size - sizeof header) return {.fault = "is cut off"};

    std::vector<std::byte> content(header.size);
    stream.read(reinterpret_cast<char*>(content.data()), static_cast<std::streamsize>(content.size()));
    if (header.size != file_size - sizeof header || Digest{}.add_bytes(content) != header.checksum) {
        return {.fault = "is damaged"};
    }
    return {.content = std::move(content)};
}

}  // namespace lamplight
