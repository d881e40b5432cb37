#pragma once

#include <array>
#include <string_view>
#include <utility>

#include "scene/settings.hpp"

namespace lamplight {

/// The words that users write for the values of an enum, in scene files and on the command line.
template <typename Enum, std::size_t N>
using NameTable = std::array<std::pair<std::string_view, Enum>, N>;

inline constexpr NameTable<Integrator, 2> integrator_names{
    {{"path", Integrator::path}, {"irradiance", Integrator::irradiance}}};
inline constexpr NameTable<LightSampling, 3> light_sampler_names{
    {{"auto", LightSampling::automatic}, {"all", LightSampling::all}, {"tree", LightSampling::tree}}};
inline constexpr NameTable<Culling, 3> culling_names{
    {{"auto", Culling::automatic}, {"on", Culling::on}, {"off", Culling::off}}};
inline constexpr NameTable<Quality, 3> quality_names{
    {{"draft", Quality::draft}, {"normal", Quality::normal}, {"high", Quality::high}}};

template <typename Enum, std::size_t N>
constexpr std::string_view name_of(const NameTable<Enum, N>& names, Enum value) {
    for (const auto& [name, candidate] : names) {
        if (candidate == value) return name;
    }
    return {};
}

}  // namespace lamplight
