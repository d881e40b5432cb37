#pragma once

#include "film/film.hpp"

namespace lamplight {

/// What an exposure makes of the lit surfaces.
inline constexpr float mid_tone = 0.2F;

/// The exposure, in stops, that brings the lit surfaces of these films to the mid-tone. They need layers.
/// It reads `run` pixels at a time, since a noisy pixel's logarithm is too low on average.
float meter_exposure(std::span<const Film> films, std::size_t run = 8);

}  // namespace lamplight
