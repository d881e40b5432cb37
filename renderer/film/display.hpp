#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "film/film.hpp"

namespace lamplight {

/// 8-bit sRGB pixels, top row first.
struct DisplayImage {
    ivec2 size{0};
    std::vector<std::uint8_t> rgb;
};

/// Brings linear values into [0, 1]. Shadows and mid-tones stay as they are; highlights roll off to white.
Color tone_map(Color color);

std::uint8_t encode_srgb(float linear);

/// The film exposed by `exposure` stops, tone-mapped and encoded.
DisplayImage display(const Film& film, float exposure);

/// The exposure, in stops, that brings the lit surfaces of these films to a mid-tone. They need layers.
float meter_exposure(std::span<const Film> films);

}  // namespace lamplight
