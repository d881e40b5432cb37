#include "import/warnings.hpp"

#include <algorithm>
#include <span>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace lamplight {

void Warnings::add(const std::string& text) {
    constexpr std::size_t most_names = 4;
    if (!texts_.insert(text).second) return;
    const std::size_t opening = std::min(text.find('"'), text.size());
    const std::size_t closing = std::min(text.find('"', opening + 1), text.size() - 1) + 1;
    const std::size_t colon = text.rfind(": ", opening);
    const std::size_t start = colon == std::string::npos ? 0 : colon;
    const std::string pattern = text.substr(start, opening - start) + text.substr(closing);

    const auto [index, fresh] = indices_.emplace(pattern, kinds_.size());
    if (fresh) kinds_.push_back({text});
    Kind& kind = kinds_[index->second];
    ++kind.count;
    const std::string name = text.substr(opening, closing - opening);
    if (kind.names.size() < most_names && std::ranges::count(kind.names, name) == 0)
        kind.names.push_back(name);
}

void Warnings::tell(const Log& log) const {
    constexpr std::size_t screenful = 50;
    for (const Kind& kind : std::span{kinds_}.first(std::min(kinds_.size(), screenful))) {
        const auto others = std::span{kind.names}.subspan(1);
        std::string text = kind.first;
        if (kind.count > 1) {
            text += fmt::format(" (and {} more like it{}{}{})", kind.count - 1, others.empty() ? "" : ": ",
                                fmt::join(others, ", "),
                                !others.empty() && kind.count > kind.names.size() ? ", ..." : "");
        }
        log(Severity::warning, text);
    }
    if (kinds_.size() > screenful)
        log(Severity::warning, fmt::format("{} further kinds of warning about the scene are left out",
                                           kinds_.size() - screenful));
}

}  // namespace lamplight
