#pragma once

#include <string>
#include <vector>

#include "core/error.hpp"
#include "scene/scene.hpp"

namespace lamplight {

/// Lines of "x y z nx ny nz", as Radiance's `rtrace -I` takes them, or the same from a spreadsheet, whose
/// header may order the columns. Points without a name are named by their numbers.
std::vector<Sensor> read_sensor_points(std::string bytes, const std::string& file, const Log& log);

}  // namespace lamplight
