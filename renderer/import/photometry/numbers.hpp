#pragma once

#include <cmath>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "core/limits.hpp"
#include "import/lines.hpp"

namespace lamplight::photometry {

inline constexpr const char* cut_off =
    "the file ends before all that its header promises; it is cut off, so copy it again";

/// The numbers of a text, however they are spread over its lines.
class Numbers {
public:
    explicit Numbers(Lines lines) : lines_{std::move(lines)} {}

    bool at_end() { return lines_.peek().empty() && !lines_.next(); }
    bool at_number() { return !at_end() && lines_.at_number(); }
    float next() {
        if (at_end()) fail(cut_off);
        return static_cast<float>(lines_.number());
    }
    std::size_t count(const char* what, std::size_t least) {
        const float value = next();
        if (value >= static_cast<float>(least) && value <= limits::profile_values &&
            value == std::floor(value))
            return static_cast<std::size_t>(value);
        fail(fmt::format("{} cannot be the number of {}; check the file", value, what));
    }
    std::vector<float> list(std::size_t count, float factor = 1) {
        std::vector<float> values;
        while (values.size() < count) values.push_back(factor * next());
        return values;
    }
    std::vector<float> angles(std::size_t count, float least, float most) {
        std::vector<float> angles;
        while (angles.size() < count) {
            const float angle = next();
            if (angle < (angles.empty() ? least : angles.back()) || angle > most)
                fail(
                    fmt::format("the angles must rise from {} to {} at most, and {} does not; check the "
                                "counts in the header",
                                least, most, angle));
            angles.push_back(angle);
        }
        return angles;
    }
    void check_size(std::size_t rows, std::size_t planes) const {
        if (rows * planes > limits::profile_values)
            fail(fmt::format("the table has over {} values; check its counts", limits::profile_values));
    }
    void expect_end() {
        if (at_number()) fail("there are more values than the header declares; check its counts");
    }

    [[noreturn]] void fail(const std::string& cause_and_mend) const { lines_.fail(cause_and_mend); }

private:
    Lines lines_;
};

}  // namespace lamplight::photometry
