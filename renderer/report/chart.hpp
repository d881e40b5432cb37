#pragma once

#include <string>
#include <vector>

namespace lamplight {

/// Bars, side by side, each a stack of one value from every series.
struct Chart {
    struct Series {
        std::string name;
        std::string color;           ///< CSS.
        std::vector<double> values;  ///< One a bar; none is negative.
    };

    std::string x_title;
    std::string y_title;
    std::vector<std::string> labels;  ///< Under the bars; empty when there are too many to label.
    std::vector<Series> series;
};

/// An `<svg>` element for an HTML page.
std::string draw_chart(const Chart& chart);

/// The least of 1, 2, 4 or 8 times a power of ten that is not below `value`; 1 for zero.
double round_up_for_axis(double value);

}  // namespace lamplight
