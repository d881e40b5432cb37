#include "import/sensor_points.hpp"

#include <array>

#include "core/limits.hpp"
#include "import/lines.hpp"
#include "import/text.hpp"

namespace lamplight {

std::vector<Sensor> read_sensor_points(std::string bytes, const std::string& file, const Log& log) {
    const std::string text = decode_text(std::move(bytes), file, log);
    constexpr const char* form = "expected six numbers; write x y z nx ny nz";
    std::vector<Sensor> sensors;
    for (Lines lines{text, file}; lines.next();) {
        std::array<double, 6> numbers{};
        for (double& number : numbers) {
            if (lines.peek().empty()) lines.fail(form);
            number = lines.number();
        }
        if (!lines.peek().empty()) lines.fail(form);
        const dvec3 normal{numbers[3], numbers[4], numbers[5]};
        if (!(glm::length(normal) > 0)) lines.fail("a normal cannot be zero; write one such as 0 1 0");
        if (sensors.size() == limits::sensors)
            lines.fail("there are over " + std::to_string(limits::sensors) + " points; split the list");
        sensors.push_back({.name = std::to_string(sensors.size() + 1),
                           .first = {numbers[0], numbers[1], numbers[2]},
                           .normal = glm::normalize(normal)});
    }
    return sensors;
}

}  // namespace lamplight
