#include "import/paths.hpp"

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <vector>

#include <fmt/core.h>
#include <utf8proc.h>

#include "import/text.hpp"

namespace lamplight {
namespace {

namespace fs = std::filesystem;

bool present(const fs::path& path) {
    std::error_code ignored;
    return fs::exists(path, ignored);
}

/// One spelling for all that Unicode holds to be the same text. What is not UTF-8 stays as it is.
std::string canonical_text(const std::string& name, bool fold_case) {
    const auto options = static_cast<utf8proc_option_t>(UTF8PROC_STABLE | UTF8PROC_COMPOSE |
                                                        (fold_case ? UTF8PROC_CASEFOLD : 0));
    utf8proc_uint8_t* mapped = nullptr;
    const auto length = utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(name.data()), std::ssize(name),
                                     &mapped, options);
    const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> owner{mapped, std::free};
    if (length < 0) return fold_case ? lower_case(name) : name;
    return {mapped, mapped + length};
}

/// Finds nothing if two entries match equally well: choosing one would be a guess.
std::optional<fs::path> entry_in_any_case(const fs::path& folder, const fs::path& name) {
    if (present(folder / name)) return folder / name;
    for (const bool fold_case : {false, true}) {
        const std::string wanted = canonical_text(name, fold_case);
        std::vector<fs::path> found;
        std::error_code error;
        for (fs::directory_iterator entry{folder.empty() ? "." : folder, error}, end; !error && entry != end;
             entry.increment(error)) {
            if (canonical_text(entry->path().filename(), fold_case) == wanted)
                found.push_back(folder / entry->path().filename());
        }
        if (found.size() == 1) return found[0];
    }
    return std::nullopt;
}

}  // namespace

std::optional<fs::path> find_file(const fs::path& referrer, std::string_view name, const std::string& place) {
    // One letter before the colon is a drive.
    if (const std::size_t scheme = name.find("://"); scheme != std::string_view::npos && scheme > 1) {
        throw InputError{
            fmt::format("{}: {} is a URL, and nothing is ever fetched; download it and give its path", place,
                        quote(name))};
    }
    if (name.empty() || name.find('\0') != std::string_view::npos) return std::nullopt;
    if (fs::path exact = referrer.parent_path() / name; present(exact)) return exact;

    std::string portable{name};
    std::replace(portable.begin(), portable.end(), '\\', '/');
    std::optional<fs::path> found = referrer.parent_path();
    for (const fs::path& part : fs::path{portable}) {
        if (found) found = entry_in_any_case(*found, part);
    }
    return found;
}

fs::path require_file(const fs::path& referrer, std::string_view name, const std::string& place) {
    if (auto file = find_file(referrer, name, place)) return *file;
    throw InputError{fmt::format("{}: cannot find the file {}; give its path relative to the folder of {}",
                                 place, quote(name), referrer.filename().string())};
}

std::optional<fs::path> find_companion(const fs::path& referrer, std::string_view name,
                                       const std::string& place) {
    const std::string leaf{name.substr(name.find_last_of("/\\") + 1)};
    for (const std::string& candidate : {std::string{name}, leaf, "textures/" + leaf}) {
        auto file = find_file(referrer, candidate, place);
        std::error_code ignored;
        if (file && !fs::is_directory(*file, ignored)) return file;
    }
    return std::nullopt;
}

std::string extension_of(const fs::path& file) {
    return lower_case(file.extension().native());
}

}  // namespace lamplight
