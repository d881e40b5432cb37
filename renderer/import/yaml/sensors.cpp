#include <cmath>

#include <fmt/format.h>

#include "import/yaml/fields.hpp"
#include "import/yaml/sections.hpp"

namespace lamplight::yaml {
namespace {

void read_grid(const Fields& fields, Sensor& sensor) {
    sensor.first = vector(fields.require("min"), point_shape);
    const dvec3 size = dvec3{vector(fields.require("max"), point_shape)} - sensor.first;
    if (glm::any(glm::lessThan(size, dvec3{0})))
        fields.require("max").fail("max is below min on some axis; swap the two there");
    sensor.step = vector(fields.require("spacing"), {3, positive, true});
    // 0.3 / 0.1 falls short of 3.
    const dvec3 counts = glm::floor(size / sensor.step + 1e-6) + 1.0;
    if (counts.x * counts.y * counts.z > limits::sensors)
        fields.require("spacing").fail(
            fmt::format("the grid has over {} points; widen its spacing", limits::sensors));
    sensor.counts = counts;
}

}  // namespace

void read_sensors(Scene& scene, const Value* section) {
    if (section == nullptr) return;
    std::size_t points = 0;
    for (const Value* value : list(*section)) {
        const Fields fields{value, "a sensor", {"name", "position", "min", "max", "spacing", "normal"}};
        Sensor sensor{fields["name"] != nullptr ? text(*fields["name"])
                                                : fmt::format("sensor {}", scene.sensors.size() + 1)};
        if (const Value* normal = fields["normal"])
            sensor.normal = glm::normalize(dvec3{vector(*normal, direction_shape)});
        const bool is_grid =
            fields["min"] != nullptr || fields["max"] != nullptr || fields["spacing"] != nullptr;
        if (is_grid && fields["position"] != nullptr)
            value->fail(R"(a sensor is a point or a grid; give "position", or "min", "max" and "spacing")");
        if (is_grid) {
            read_grid(fields, sensor);
        } else {
            sensor.first = vector(fields.require("position"), point_shape);
        }
        points += sensor.size();
        if (points > limits::sensors)
            value->fail(fmt::format("there are over {} sensors; widen the grids' spacing", limits::sensors));
        scene.sensors.push_back(std::move(sensor));
    }
}

}  // namespace lamplight::yaml
