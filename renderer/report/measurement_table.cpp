#include <fmt/core.h>

#include "report/measurement_report.hpp"
#include "report/text.hpp"

namespace lamplight {
namespace {

std::string percentage(std::optional<double> rate) {
    return rate ? fmt::format("{:.1f}%", 100 * *rate) : "nothing is blocked";
}

std::string frame_count(std::optional<double> frames) {
    if (!frames) return "never";
    return *frames < 10 ? fmt::format("{:.2g} frames", *frames) : fmt::format("{:.0f} frames", *frames);
}

std::string describe_image(const RenderSettings& settings) {
    return fmt::format("{}x{}, {} spp, {} bounces", settings.size.x, settings.size.y, settings.spp,
                       settings.bounces);
}

/// The first column to the left, the figures to the right.
std::string align(const Table& table) {
    std::vector<std::size_t> widths(table.front().size());
    for (const auto& row : table) {
        for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
    }
    std::string text;
    for (const auto& row : table) {
        text += fmt::format("{:<{}}", row.front(), widths.front());
        for (std::size_t i = 1; i < row.size(); ++i) text += fmt::format("  {:>{}}", row[i], widths[i]);
        text += '\n';
    }
    return text;
}

}  // namespace

Table summary_table(const Measurement& m) {
    const auto off_and_on = [&](std::uint64_t ShadowRayCounts::*count) {
        return with_thousands(m.without_culling.*count) + " -> " + with_thousands(m.with_culling.*count);
    };
    Table table{
        {m.scene, fmt::format("{} triangles, {} lights", with_thousands(m.triangles),
                              with_thousands(m.lights.size()))},
        {"Measured, sampling all lights, on", describe_image(m.sample)},
        {"Shadow rays traced, off -> on", off_and_on(&ShadowRayCounts::traced)},
        {"Shadow rays blocked, off -> on", off_and_on(&ShadowRayCounts::blocked)},
        {"Shadow rays culled", with_thousands(m.with_culling.culled)},
        {"Wrongly culled", with_thousands(m.with_culling.wrongly_culled)},
        {"Catch rate", percentage(m.catch_rate())},
        {"Visibility pass", fmt::format("{:.2f} s on {} threads", m.visibility.seconds, m.threads)},
        {"Octree depth, kept levels",
         fmt::format("{}, {}", m.visibility.octree_depth, m.visibility.keep_levels)},
        {"Memory kept, peak", byte_size(m.visibility.bytes) + ", " + byte_size(m.peak_memory_bytes)},
        {"Speed-up when sampling all lights", fmt::format("{:.2f}x", m.speed_up())},
    };
    for (const NoiseComparison& noise : m.noise) {
        const std::optional<double> speed_up = noise.speed_up();
        table.push_back({fmt::format("Over the light tree at equal noise, {} bounces", noise.bounces),
                         speed_up ? fmt::format("{:.2f}x", *speed_up) : "no noise to compare"});
    }
    table.push_back({"With frames of", describe_image(m.frame)});
    table.push_back({"the pass pays against all lights after", frame_count(m.break_even_against_all())});
    table.push_back({"the pass pays against the light tree after", frame_count(m.break_even_against_tree())});
    return table;
}

Table sweep_table(const Measurement& measurement) {
    Table table{{"Octree depth", "Kept levels", "Catch rate", "Speed-up", "Pass", "Octree", "Kept"}};
    for (const auto* sweep : {&measurement.depth_sweep, &measurement.level_sweep}) {
        for (const auto& [pass, catch_rate, speed_up] : *sweep) {
            table.push_back({std::to_string(pass.octree_depth), std::to_string(pass.keep_levels),
                             percentage(catch_rate), fmt::format("{:.2f}x", speed_up),
                             fmt::format("{:.2f} s", pass.seconds), byte_size(pass.octree_bytes),
                             byte_size(pass.bytes)});
        }
    }
    return table;
}

std::string measurement_table(const Measurement& measurement) {
    std::string text = align(summary_table(measurement));
    if (!measurement.depth_sweep.empty()) text += '\n' + align(sweep_table(measurement));
    return printable(text);
}

}  // namespace lamplight
