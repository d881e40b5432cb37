#pragma once

#include <string>
#include <vector>

#include "report/measurement.hpp"

namespace lamplight {

/// Rows of cells; the first row is the heading.
using Table = std::vector<std::vector<std::string>>;

/// The figures that both the terminal and the page show.
Table summary_table(const Measurement& measurement);
Table sweep_table(const Measurement& measurement);

/// For the terminal.
std::string measurement_table(const Measurement& measurement);

std::string measurement_json(const Measurement& measurement);

/// One HTML file that needs no other, and runs no script.
std::string measurement_page(const Measurement& measurement);

}  // namespace lamplight
