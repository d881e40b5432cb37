#pragma once

#include "film/film.hpp"

namespace lamplight::test {

/// Four samples of `value(pixel)` in each pixel, all on a grey surface that faces the camera.
template <typename Value>
Film film_of(PixelWindow window, Value value) {
    Film film{window, {.features = true, .layers = true}};
    film.samples = 4;
    window.for_each([&](ivec2 pixel) {
        film.add(window.index(pixel), {.count = 4,
                                       .radiance = 4.0F * Color{value(pixel)},
                                       .features = {.albedo = Color{2}, .normal = {0, 0, 4}, .samples = 4},
                                       .layers = {.hits = 4}});
    });
    return film;
}

inline Film flat_film(PixelWindow window, Color value) {
    return film_of(window, [&](ivec2) { return value; });
}

}  // namespace lamplight::test
