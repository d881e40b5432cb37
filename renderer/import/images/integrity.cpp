#include "import/images/integrity.hpp"

#include <zlib.h>

#include "import/scalar.hpp"

namespace lamplight {
namespace {

std::size_t big_endian_at(std::string_view file, std::size_t at, Scalar type) {
    return static_cast<std::size_t>(read_scalar(&file[at], type, std::endian::big));
}

}  // namespace

bool is_whole_png(std::string_view file) {
    constexpr std::size_t signature = 8;
    constexpr std::size_t framing = 12;  // Length, type and checksum.
    for (std::size_t at = signature; at + framing <= file.size();) {
        const std::size_t length = big_endian_at(file, at, Scalar::uint32);
        if (at + framing + length > file.size()) return false;
        const std::string_view chunk = file.substr(at + 4, 4 + length);
        at += framing + length;
        if (::crc32_z(0, reinterpret_cast<const Bytef*>(chunk.data()), chunk.size()) !=
            big_endian_at(file, at - 4, Scalar::uint32))
            return false;
        if (chunk == "IEND") return true;
    }
    return false;
}

bool is_whole_jpeg(std::string_view file) {
    constexpr unsigned char start_of_scan = 0xDA;
    constexpr unsigned char end_of_image = 0xD9;
    bool scanned = false;
    for (std::size_t at = 2;
         (at = file.find('\xFF', at)) != std::string_view::npos && at + 1 < file.size();) {
        const auto marker = static_cast<unsigned char>(file[++at]);
        if (marker == end_of_image) return scanned;
        // An escaped byte, padding and a restart have no length.
        if (marker == 0 || marker == 0xFF || (marker >= 0xD0 && marker <= 0xD7)) continue;
        if (marker < 0xC0 || at + 3 > file.size()) return false;
        scanned = scanned || marker == start_of_scan;
        at += 1 + big_endian_at(file, at + 1, Scalar::uint16);
    }
    return false;
}

}  // namespace lamplight
