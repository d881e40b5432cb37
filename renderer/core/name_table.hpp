#pragma once

#include <array>
#include <string_view>
#include <utility>

namespace lamplight {

/// The words that users write for the values of an enum, in scene files and on the command line.
template <typename Enum, std::size_t N>
using NameTable = std::array<std::pair<std::string_view, Enum>, N>;

template <typename Enum, std::size_t N>
constexpr std::string_view name_of(const NameTable<Enum, N>& names, Enum value) {
    for (const auto& [name, candidate] : names) {
        if (candidate == value) return name;
    }
    return {};
}

}  // namespace lamplight
