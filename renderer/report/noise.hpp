#pragma once

#include <span>
#include <vector>

#include "film/film.hpp"

namespace lamplight {

/// The mean of all the films' samples. They must have one window.
Film merge_films(std::span<const Film> films);

/// The relative mean squared error of an unbiased render, from two with different seeds. It is relative to
/// the blurred `reference`, and leaves out the worst pixel in a thousand, which would decide the mean.
double relative_variance(const Film& first, const Film& second, const Film& reference);

/// The same for each pixel.
std::vector<double> relative_variances(const Film& first, const Film& second, const Film& reference);

}  // namespace lamplight
