#pragma once

#include <span>

#include "film/film.hpp"
#include "scene/settings.hpp"

namespace lamplight {

/// Linear pixels, top row first, with their channels side by side: R, G, B, perhaps A, then the layers.
/// The colours are premultiplied.
struct LinearImage {
    PixelWindow window;
    std::vector<std::string> channels;
    std::vector<float> values;

    bool has_alpha() const { return channels.size() > 3 && channels[3] == "A"; }
};

/// All that a frame's images are made from.
struct Negative {
    const Film& film;
    PixelWindow window = film.window;     ///< The part that is shown.
    std::vector<Color> denoised;          ///< For `window`; empty unless it was asked for and has worked.
    std::vector<float> denoised_alpha;    ///< Likewise, if the film has alpha.
    std::span<const std::string> groups;  ///< Their names, if the film has them.
    std::vector<float> depths;            ///< For `window`; empty unless they were asked for.
    std::vector<vec2> records;            ///< The positions that `Aov::records` marks.
};

/// What the film must keep for these layers.
FilmContents contents_for(const std::set<Aov>& aovs);

/// The mean of each pixel's samples, or with `denoised` what the denoiser made of that.
LinearImage develop(const Negative& negative, const std::set<Aov>& aovs = {}, bool denoised = false);

}  // namespace lamplight
