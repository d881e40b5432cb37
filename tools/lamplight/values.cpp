#include "values.hpp"

#include <algorithm>

namespace lamplight::cli {

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> parts;
    for (std::size_t end = 0; (end = text.find(separator)) != std::string_view::npos;
         text.remove_prefix(end + 1)) {
        parts.push_back(text.substr(0, end));
    }
    parts.push_back(text);
    return parts;
}

std::string_view bare_number(std::string_view text) {
    while (text.starts_with(' ')) text.remove_prefix(1);
    while (text.ends_with(' ')) text.remove_suffix(1);
    if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
    return text;
}

std::string join(std::span<const std::string_view> words, std::string_view separator) {
    std::string text;
    for (const std::string_view word : words) text.append(text.empty() ? "" : separator).append(word);
    return text;
}

std::size_t parse_word(std::string_view text, std::span<const std::string_view> words) {
    const auto found = std::ranges::find(words, text);
    if (found != words.end()) return found - words.begin();
    throw InputError{fmt::format("cannot use \"{}\"; choose from {}", text, join(words, ", "))};
}

std::filesystem::path parse_path(std::string_view text) {
    if (text.empty()) throw InputError{"the path is empty; name a file or folder"};
    return text;
}

}  // namespace lamplight::cli
