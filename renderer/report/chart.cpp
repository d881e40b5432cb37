#include "report/chart.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "report/text.hpp"

namespace lamplight {
namespace {

constexpr double width = 480;
constexpr double height = 290;
constexpr double left = 64;
constexpr double right = width - 8;
constexpr double top = 30;
constexpr double bottom = height - 44;
constexpr int grid_steps = 4;

std::string label(double x, double y, std::string_view anchor, std::string_view text) {
    return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", x, y, anchor,
                       escape_markup(text));
}

std::string rectangle(double x, double y, double w, double h, std::string_view color) {
    return fmt::format(R"(<rect x="{:.2f}" y="{:.2f}" width="{:.2f}" height="{:.2f}" fill="{}"/>)", x, y, w,
                       h, escape_markup(color));
}

std::string tick_text(double value) {
    if (value >= 1e6) return fmt::format("{:g}M", value / 1e6);
    return value >= 1e3 ? fmt::format("{:g}k", value / 1e3) : fmt::format("{:g}", value);
}

std::string draw_axes(const Chart& chart, double limit) {
    std::string svg;
    for (int step = 0; step <= grid_steps; ++step) {
        const double y = std::lerp(bottom, top, static_cast<double>(step) / grid_steps);
        svg += rectangle(left, y, right - left, 1, "#8884");
        svg += label(left - 6, y + 4, "end", tick_text(limit * step / grid_steps));
    }
    svg += label((left + right) / 2, height - 6, "middle", chart.x_title);
    svg += R"svg(<g transform="rotate(-90)">)svg" + label(-(top + bottom) / 2, 14, "middle", chart.y_title) +
           "</g>";
    for (double x = left; const Chart::Series& series : chart.series) {
        if (!series.name.empty())
            svg += rectangle(x, 6, 11, 11, series.color) + label(x + 16, 16, "start", series.name);
        x += (right - left) / static_cast<double>(chart.series.size());
    }
    return svg;
}

}  // namespace

double round_up_for_axis(double value) {
    if (!(value > 0)) return 1;
    const double decade = std::pow(10, std::floor(std::log10(value)));
    for (const double factor : {1, 2, 4, 8}) {
        if (factor * decade >= value) return factor * decade;
    }
    return 10 * decade;
}

std::string draw_chart(const Chart& chart) {
    const std::size_t bars = chart.series.front().values.size();
    double tallest = 0;
    for (std::size_t bar = 0; bar < bars; ++bar) {
        double total = 0;
        for (const Chart::Series& series : chart.series) total += series.values[bar];
        tallest = std::max(tallest, total);
    }
    const double limit = round_up_for_axis(tallest);

    std::string svg =
        fmt::format(R"(<svg viewBox="0 0 {} {}" role="img" aria-label="{}" shape-rendering="crispEdges">)",
                    width, height, escape_markup(chart.y_title));
    svg += draw_axes(chart, limit);
    for (std::size_t bar = 0; bar < bars; ++bar) {
        const double pitch = (right - left) / static_cast<double>(bars);
        const double gap = chart.labels.empty() ? 0 : 0.2 * pitch;
        const double x = left + pitch * static_cast<double>(bar);
        for (double y = bottom; const Chart::Series& series : chart.series) {
            const double length = (bottom - top) * series.values[bar] / limit;
            y -= length;
            svg += rectangle(x + gap, y, pitch - 2 * gap, length, series.color);
        }
        if (!chart.labels.empty()) svg += label(x + pitch / 2, bottom + 17, "middle", chart.labels[bar]);
    }
    return svg + "</svg>";
}

}  // namespace lamplight
