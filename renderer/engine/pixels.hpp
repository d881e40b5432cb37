/// Light paths through the pixels of a frame.
#pragma once

#include "core/statistics.hpp"
#include "film/film.hpp"

namespace lamplight {

struct PosedFrame;

/// A pixel's samples are taken in runs of this many. Splitting a render at multiples of it changes no pixel.
inline constexpr int sample_run = 16;

/// Brings the pixels of `regions` to `end` samples. Returns false if it has paused after `seconds`. After a
/// pause or an interruption each pixel holds whole runs, and the same call goes on from there.
bool sample_pixels(const PosedFrame& frame, Film& film, int end, std::span<const PixelWindow> regions,
                   double seconds, RayTally& tally);

/// Brings each of many small films to `end` samples.
void sample_films(const PosedFrame& frame, std::span<Film> films, int end);

/// Along the view axis, to the surface at the centre of each pixel; 0 where there is none.
std::vector<float> find_depths(const PosedFrame& frame, const PixelWindow& window);

/// Where the surfels and records that the camera sees lie in the image, in pixels.
std::vector<vec2> find_record_positions(const PosedFrame& frame);

}  // namespace lamplight
