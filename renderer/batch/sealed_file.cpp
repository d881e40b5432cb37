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

void write_sealed(const std::filesystem::path& file, const Seal& seal, std::span<const std::byte> content) {
    const Header header{seal, content.size(), Digest{}.add_bytes(content)};
    std::string bytes{reinterpret_cast<const char*>(&header), sizeof header};
    bytes.append(reinterpret_cast<const char*>(content.data()), content.size());
    write_atomically(file, bytes);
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
    if (header.seal.version != expected.version) return {.fault = "is from another version of Lamplight"};
    if (header.seal.key != expected.key) return {.fault = "was made from another scene or other settings"};
    if (header.size > file_size - sizeof header) return {.fault = "is cut off"};

    std::vector<std::byte> content(header.size);
    stream.read(reinterpret_cast<char*>(content.data()), static_cast<std::streamsize>(content.size()));
    if (header.size != file_size - sizeof header || Digest{}.add_bytes(content) != header.checksum) {
        return {.fault = "is damaged"};
    }
    return {.content = std::move(content)};
}

}  // namespace lamplight
