#include "report/text.hpp"

#include <fmt/core.h>

namespace lamplight {

std::string printable(std::string_view text) {
    std::string result;
    for (const char c : text) {
        const auto code = static_cast<unsigned char>(c);
        if ((code < 0x20 && c != '\n' && c != '\t') || code == 0x7F) {
            result += fmt::format("\\x{:02x}", code);
        } else {
            result += c;
        }
    }
    return result;
}

std::string escape_markup(std::string_view text) {
    std::string result;
    for (const char c : printable(text)) {
        if (std::string_view{"&<>\"'"}.find(c) != std::string_view::npos) {
            result += fmt::format("&#{};", static_cast<int>(c));
        } else {
            result += c;
        }
    }
    return result;
}

std::string with_thousands(std::uint64_t count) {
    if (count < 1000) return std::to_string(count);
    return fmt::format("{},{:03}", with_thousands(count / 1000), count % 1000);
}

std::string byte_size(std::uint64_t bytes) {
    const auto size = static_cast<double>(bytes);
    if (size < 1e6) return fmt::format("{:.1f} kB", size / 1e3);
    return size < 1e9 ? fmt::format("{:.1f} MB", size / 1e6) : fmt::format("{:.2f} GB", size / 1e9);
}

}  // namespace lamplight
