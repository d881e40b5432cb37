#include "output/display_encoding.hpp"

#include <array>

#include <zlib.h>

#include "import/text.hpp"

namespace lamplight {
namespace {

struct CodePoint {
    std::string_view word;
    std::uint8_t code;  ///< 0 where the word rules out those below it.
};

// The first word that a name holds decides.
constexpr std::array<CodePoint, 8> primaries_by_word{{{"2100", 9},
                                                      {"2020", 9},
                                                      {"displayp3", 12},
                                                      {"p3d65", 12},
                                                      {"p3", 0},
                                                      {"srgb", 1},
                                                      {"709", 1},
                                                      {"1886", 1}}};
constexpr std::array<CodePoint, 15> transfers_by_word{{{"pq", 16},
                                                       {"2084", 16},
                                                       {"hlg", 18},
                                                       {"lin", 0},
                                                       {"log", 0},
                                                       {"hdr", 0},
                                                       {"gamma22", 4},
                                                       {"gamma24", 1},
                                                       {"gamma", 0},
                                                       {"srgb", 13},
                                                       {"displayp3", 13},
                                                       {"1886", 1},
                                                       {"p3", 0},
                                                       {"709", 1},
                                                       {"2020", 1}}};

template <typename Table>
std::uint8_t code_in(std::string_view name, const Table& table) {
    for (const auto& [word, code] : table) {
        if (name.find(word) != std::string_view::npos) return code;
    }
    return 0;
}

std::string big_endian(std::uint32_t value) {
    std::string bytes;
    for (int shift = 24; shift >= 0; shift -= 8) bytes += static_cast<char>(value >> shift);
    return bytes;
}

}  // namespace

std::optional<DisplayEncoding> encoding_named(std::string_view name) {
    std::string bare = lower_case(name);
    std::erase_if(bare, [](char c) { return c == ' ' || c == '.' || c == '-' || c == '_'; });
    const DisplayEncoding encoding{code_in(bare, primaries_by_word), code_in(bare, transfers_by_word)};
    if (encoding.primaries == 0 || encoding.transfer == 0) return std::nullopt;
    return encoding;
}

void tag_png(std::string& file, DisplayEncoding encoding) {
    constexpr std::size_t end_of_header = 33;
    constexpr char rgb = 0;
    constexpr char full_range = 1;
    const std::string data{static_cast<char>(encoding.primaries), static_cast<char>(encoding.transfer), rgb,
                           full_range};
    const std::string chunk = "cICP" + data;
    const auto crc = ::crc32_z(0, reinterpret_cast<const Bytef*>(chunk.data()), chunk.size());
    file.insert(end_of_header, big_endian(data.size()) + chunk + big_endian(crc));
}

}  // namespace lamplight
