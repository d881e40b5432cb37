#pragma once

#include <span>
#include <vector>

#include "core/error.hpp"
#include "scene/scene.hpp"

namespace lamplight {

struct PosedFrame;

struct LuxReading {
    double lux = 0;
    double error = 0;  ///< Standard.
};

/// For each point of the sensors in turn, from the settings' samples.
std::vector<LuxReading> read_sensors(const PosedFrame& frame, std::span<const Sensor> sensors);

/// If the user's number of bounces leaves light out of the lux at the sensors, says how much. Without sensors
/// it is about the lux in the picture.
void warn_of_missing_lux(const PosedFrame& frame, std::span<const Sensor> sensors, const Log& log);

}  // namespace lamplight
