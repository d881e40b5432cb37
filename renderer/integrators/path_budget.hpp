/// How many rays a vertex is worth. The best number is in proportion to what they are expected to add to the
/// pixel, relative to the pixel, and to the root of their variance over their cost (Rath et al., "EARS",
/// 2022). The first comes from the light field, as in Vorba and Krivanek (2016). The second is taken as one
/// constant for each kind of ray: a cell's few samples would miss the rare light that decides it.
#pragma once

#include "integrators/wave.hpp"

namespace lamplight {

/// Fills `Wave::brightness`, from the light that has been found and that which the vertices expect.
void estimate_brightness(const LightField& field, Wave& wave);

/// Above 1 the path is split, and below 1 it plays roulette.
float bounce_rays(const Wave& wave, const Vertex& vertex);
/// The chance of a shadow ray at a later vertex, if the lights give about `irradiance`.
float light_chance(const Wave& wave, const Vertex& vertex, float irradiance);
/// Of the shortlist of that vertex's cell.
float groups_to_weigh(const Wave& wave, const Vertex& vertex);

}  // namespace lamplight
