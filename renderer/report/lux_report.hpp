#pragma once

#include <span>
#include <string>

#include "engine/sensors.hpp"

namespace lamplight {

/// Sensors, and a reading for each of their points in turn.
struct LuxReport {
    std::span<const Sensor> sensors;
    std::vector<LuxReading> readings;

    /// "name,x,y,z,lux,error"
    std::string csv() const;
    /// Each grid's mean, least and greatest lux, and its uniformity: the least over the mean.
    std::string summary() const;
    /// The grids one below the other, on one scale.
    std::string svg() const;
};

}  // namespace lamplight
