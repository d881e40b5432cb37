#pragma once

#include <span>
#include <string>
#include <vector>

#include "film/film.hpp"
#include "scene/setting_names.hpp"

namespace lamplight {

/// The extra layers of an EXR.
enum class Aov { albedo, normal, depth, direct, indirect, records };

inline constexpr NameTable<Aov, 6> aov_names{{{"albedo", Aov::albedo},
                                              {"normal", Aov::normal},
                                              {"depth", Aov::depth},
                                              {"direct", Aov::direct},
                                              {"indirect", Aov::indirect},
                                              {"records", Aov::records}}};

/// Linear pixels, top row first, with their channels side by side. The first three are R, G and B.
struct LinearImage {
    PixelWindow window;
    std::vector<std::string> channels;
    std::vector<float> values;
};

/// The mean of each pixel's samples. `records` holds the positions that `Aov::records` marks.
LinearImage develop(const Film& film, std::span<const Aov> aovs = {}, std::span<const vec2> records = {});

}  // namespace lamplight
