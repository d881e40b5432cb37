#include <fmt/core.h>

#include "output/image_file.hpp"
#include "report/chart.hpp"
#include "report/false_color.hpp"
#include "report/measurement_report.hpp"
#include "report/text.hpp"

namespace lamplight {
namespace {

constexpr std::string_view head = R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<style>
:root { color-scheme: light dark; font: 15px/1.45 system-ui, sans-serif }
body { max-width: 1120px; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere }
h1, h2 { font-weight: 600 }
.grid { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 440px), 1fr)); gap: 1.6em }
figure { margin: 0 }
figcaption { margin-top: .3em }
img, svg, table { display: block; width: 100% }
svg text { font-size: 12px; fill: currentColor }
table { display: table; border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .2em .5em; border-bottom: 1px solid #8884; text-align: right }
th:first-child, td:first-child { text-align: left }
.scale { display: flex; gap: .6em; align-items: center; font-size: 13px }
.scale i { flex: 1; height: 9px }
summary { cursor: pointer; margin: 1em 0 }
</style>
)";

constexpr const char* useful_color = "#e8a820";
constexpr const char* wasted_color = "#c8405c";
constexpr const char* saved_color = "#5484c4";
/// With more lights than this, each bar shows the mean of several.
constexpr std::size_t max_bars = 200;

std::string base64(std::string_view bytes) {
    constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string text;
    for (std::size_t first = 0; first < bytes.size(); first += 3) {
        const std::string_view group = bytes.substr(first, 3);
        unsigned bits = 0;
        for (std::size_t i = 0; i < group.size(); ++i)
            bits |= static_cast<unsigned char>(group[i]) << (16 - 8 * i);
        for (std::size_t i = 0; i < 4; ++i)
            text += i <= group.size() ? digits[(bits >> (18 - 6 * i)) & 63] : '=';
    }
    return text;
}

std::string image_element(const DisplayImage& image, std::string_view description) {
    return fmt::format(R"(<img alt="{}" src="data:image/png;base64,{}">)", escape_markup(description),
                       base64(encode_display(image, ImageFormat::png)));
}

std::string figure(const std::string& content, std::string_view title, std::string_view caption) {
    return fmt::format("<figure>{}<figcaption><b>{}.</b> {}</figcaption></figure>\n", content, title,
                       caption);
}

std::string section(std::string_view title, const std::string& figures) {
    return fmt::format("<h2>{}</h2>\n<div class=\"grid\">\n{}</div>\n", title, figures);
}

std::string table_element(const Table& table) {
    std::string html = "<table>\n";
    for (const auto& row : table) {
        html += "<tr>";
        for (const std::string& cell : row) {
            html += fmt::format("<{0}>{1}</{0}>", &row == &table.front() ? "th" : "td", escape_markup(cell));
        }
        html += "</tr>\n";
    }
    return html + "</table>\n";
}

std::string map_figure(const Film& film, float PixelLayers::*count, std::string_view title,
                       std::string_view caption) {
    const FalseColorMap map = false_color(film, count);
    const std::string scale = fmt::format(R"(<div class="scale">0<i style="background:{}"></i>{:g}</div>)",
                                          false_color_gradient(), map.limit);
    return figure(image_element(map.image, title) + scale, title, caption);
}

Chart ray_chart(std::string x_title) {
    return {
        .x_title = std::move(x_title),
        .y_title = "Shadow rays",
        .series = {{"reach the light", useful_color}, {"blocked", wasted_color}, {"culled", saved_color}}};
}

void add_bar(Chart& chart, const ShadowRayCounts& rays, double divisor = 1) {
    chart.series[0].values.push_back(static_cast<double>(rays.traced - rays.blocked) / divisor);
    chart.series[1].values.push_back(static_cast<double>(rays.blocked) / divisor);
    chart.series[2].values.push_back(static_cast<double>(rays.culled) / divisor);
}

std::string ray_section(const Measurement& measurement) {
    Chart totals = ray_chart("Culling");
    totals.labels = {"off", "on"};
    add_bar(totals, measurement.without_culling);
    add_bar(totals, measurement.with_culling);

    std::vector<LightRays> lights = measurement.lights;
    std::stable_sort(lights.begin(), lights.end(),
                     [](const LightRays& a, const LightRays& b) { return a.rays.traced > b.rays.traced; });
    Chart by_light = ray_chart("Lights, by rays traced");
    const std::size_t per_bar = (lights.size() + max_bars - 1) / max_bars;
    for (std::size_t first = 0; first < lights.size(); first += per_bar) {
        const auto group = std::span{lights}.subspan(first, std::min(per_bar, lights.size() - first));
        ShadowRayCounts sum;
        for (const LightRays& light : group) sum += light.rays;
        add_bar(by_light, sum, static_cast<double>(group.size()));
    }
    Table table{{"Light", "Traced", "Blocked", "Culled", "Wrongly culled"}};
    for (const auto& [name, rays] : lights) {
        table.push_back({name, with_thousands(rays.traced), with_thousands(rays.blocked),
                         with_thousands(rays.culled), with_thousands(rays.wrongly_culled)});
    }
    return section("Shadow rays",
                   figure(draw_chart(totals), "In total", "A perfect pass would leave no ray blocked.") +
                       figure(draw_chart(by_light), "For each light", "With culling on.")) +
           "<details><summary>Every light</summary>" + table_element(table) + "</details>\n";
}

std::string sweep_section(const Measurement& measurement) {
    struct Quantity {
        const char* title;
        const char* unit;
        double (*of)(const SweepPoint&);
    };
    std::string figures;
    for (const Quantity& quantity : {
             Quantity{"Catch rate", "%", [](const SweepPoint& p) { return 100 * p.catch_rate.value_or(0); }},
             Quantity{"Speed-up", "times", [](const SweepPoint& p) { return p.speed_up; }},
             Quantity{"Time of the pass", "s", [](const SweepPoint& p) { return p.visibility.seconds; }},
             Quantity{"Memory kept", "MB",
                      [](const SweepPoint& p) { return static_cast<double>(p.visibility.bytes) / 1e6; }},
         }) {
        for (const bool by_depth : {true, false}) {
            Chart chart{.x_title = by_depth ? "Octree depth" : "Kept levels",
                        .y_title = fmt::format("{} ({})", quantity.title, quantity.unit),
                        .series = {{.color = saved_color}}};
            for (const SweepPoint& point : by_depth ? measurement.depth_sweep : measurement.level_sweep) {
                chart.labels.push_back(
                    std::to_string(by_depth ? point.visibility.octree_depth : point.visibility.keep_levels));
                chart.series[0].values.push_back(quantity.of(point));
            }
            figures += figure(draw_chart(chart), quantity.title,
                              by_depth ? "With every level kept."
                                       : fmt::format("At depth {}.", measurement.visibility.octree_depth));
        }
    }
    return section("Octree depth and kept levels", figures) + "<p></p>" +
           table_element(sweep_table(measurement));
}

}  // namespace

std::string measurement_page(const Measurement& measurement) {
    const Film& counts = measurement.ray_counts;
    std::string html{head};
    html += fmt::format("<title>{0}</title>\n<h1>{0}</h1>\n",
                        "What culling saves in " + escape_markup(measurement.scene));
    html += table_element(summary_table(measurement));
    html += section("Where", figure(image_element(measurement.picture, "The rendered scene"), "The picture",
                                    "A quick render of the view measured.") +
                                 map_figure(counts, &PixelLayers::candidates, "Lights queried",
                                            "Those that may be visible from the surface in each pixel.") +
                                 map_figure(counts, &PixelLayers::culled, "Rays saved",
                                            "Shadow rays culled at that surface.") +
                                 map_figure(counts, &PixelLayers::blocked, "Rays still wasted",
                                            "Shadow rays traced and found blocked there."));
    html += ray_section(measurement);
    if (!measurement.depth_sweep.empty()) html += sweep_section(measurement);
    return html + "</html>\n";
}

}  // namespace lamplight
