#include "report/lux_report.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "output/lux_scale.hpp"
#include "report/false_color.hpp"
#include "report/text.hpp"

namespace lamplight {
namespace {

constexpr double page_width = 800;
constexpr double margin = 30;
constexpr double drawn_width = page_width - 2 * margin;

struct Grid {
    const Sensor& sensor;
    std::span<const LuxReading> readings;

    std::string figures() const {
        double sum = 0;
        for (const LuxReading& reading : readings) sum += reading.lux;
        const double mean = sum / static_cast<double>(readings.size());
        const auto [least, most] = std::ranges::minmax(readings, {}, &LuxReading::lux);
        return fmt::format("{} points, mean {:.4g} lux, minimum {:.4g}, maximum {:.4g}, uniformity {:.3f}",
                           readings.size(), mean, least.lux, most.lux, mean > 0 ? least.lux / mean : 0);
    }
};

std::vector<Grid> grids_of(const LuxReport& report) {
    std::vector<Grid> grids;
    std::span<const LuxReading> rest = report.readings;
    for (const Sensor& sensor : report.sensors) {
        if (sensor.size() > 1) grids.push_back({sensor, rest.first(sensor.size())});
        rest = rest.subspan(sensor.size());
    }
    return grids;
}

/// RFC 4180. A spreadsheet would run a name that begins like a formula, so that gets an apostrophe.
std::string csv_field(const std::string& name) {
    std::string field =
        std::string_view{"=+-@\t\r"}.find(name.empty() ? ' ' : name[0]) != std::string_view::npos ? "'" : "";
    for (const char c : name) field.append(c == '"' ? 2 : 1, c);
    return field.find_first_of(",;\"\n\r") == std::string::npos ? field : '"' + field + '"';
}

/// A floor is seen from above with -Z up, and a wall with +Y up. The layers of a block go one below the
/// other.
double draw_grid(std::string& svg, const Grid& grid, const LuxScale& scale, double start) {
    const glm::ivec3 counts = grid.sensor.counts;
    const bool upright = counts.y > 1 && (counts.x == 1 || counts.z == 1);
    const int across = upright && counts.x == 1 ? 2 : 0;
    const int down = upright ? 1 : 2;
    const int layers = upright ? 1 : counts.y;
    glm::dvec2 cell{grid.sensor.step[across], grid.sensor.step[down]};
    cell *= std::min({drawn_width / (cell.x * counts[across]), drawn_width / (cell.y * counts[down]),
                      80 / cell.x, 80 / cell.y});
    const double layer_height = cell.y * counts[down] + margin / 2;

    svg +=
        fmt::format(R"(<text x="{0}" y="{1}" font-weight="bold">{2}</text><text x="{0}" y="{3}">{4}</text>)"
                    "\n",
                    margin, start + 16, escape_markup(grid.sensor.name), start + 34, grid.figures());
    start += 44;
    for (int i = 0; i < grid.sensor.size(); ++i) {
        const glm::ivec3 index = grid.sensor.cell(i);
        const double lux = grid.readings[i].lux;
        const double x = margin + cell.x * index[across];
        const double y =
            start + (upright ? cell.y * (counts.y - 1 - index.y) : layer_height * index.y + cell.y * index.z);
        svg += fmt::format(
            R"(<rect x="{:.2f}" y="{:.2f}" width="{:.2f}" height="{:.2f}" fill="{}"><title>{:.4g} lux</title></rect>)"
            "\n",
            x, y, cell.x, cell.y, heat_css(scale.position(lux)), lux);
        if (cell.x < 32 || cell.y < 14) continue;
        svg += fmt::format(
            R"(<text x="{:.1f}" y="{:.1f}" font-size="11" text-anchor="middle" fill="{}">{:.{}f}</text>)"
            "\n",
            x + cell.x / 2, y + cell.y / 2 + 4, scale.position(lux) > 0.6 ? "#000" : "#fff", lux,
            lux < 10 ? 1 : 0);
    }
    return start + layers * layer_height;
}

}  // namespace

std::string LuxReport::csv() const {
    std::string text = "name,x,y,z,lux,error\n";
    auto reading = readings.begin();
    for (const Sensor& sensor : sensors) {
        const std::string name = csv_field(sensor.name);
        for (int i = 0; i < sensor.size(); ++i, ++reading) {
            const dvec3 p = sensor.position(i);
            text += fmt::format("{},{:.12g},{:.12g},{:.12g},{:.6g},{:.3g}\n", name, p.x, p.y, p.z,
                                reading->lux, reading->error);
        }
    }
    return text;
}

std::string LuxReport::summary() const {
    std::string text;
    for (const Grid& grid : grids_of(*this))
        text += fmt::format("{}: {}\n", printable(grid.sensor.name), grid.figures());
    return text;
}

std::string LuxReport::svg() const {
    const std::vector<Grid> grids = grids_of(*this);
    double most = 0;
    for (const Grid& grid : grids)
        most = std::max(most, std::ranges::max(grid.readings, {}, &LuxReading::lux).lux);
    const LuxScale scale = LuxScale::holding(most);

    std::string body = R"(<linearGradient id="scale">)";
    for (int stop = 0; stop <= 4; ++stop)
        body += fmt::format(R"(<stop offset="{}" stop-color="{}"/>)", stop / 4.0, heat_css(stop / 4.0));
    body += fmt::format(
        R"svg(</linearGradient><text x="{0}" y="18">lux</text><rect x="{0}" y="24" width="{1}" height="12" fill="url(#scale)"/>)svg"
        "\n",
        margin, drawn_width);
    for (const double lux : scale.ticks())
        body += fmt::format(R"(<text x="{:.1f}" y="52" text-anchor="middle">{}</text>)"
                            "\n",
                            margin + scale.position(lux) * drawn_width, LuxScale::label(lux));
    double height = 64;
    for (const Grid& grid : grids) height = draw_grid(body, grid, scale, height);
    return fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {} {:.0f}" font-family="sans-serif" font-size="13" shape-rendering="crispEdges">)"
        R"(<rect width="100%" height="100%" fill="#fff"/>)"
        "\n{}</svg>\n",
        page_width, height + margin / 2, body);
}

}  // namespace lamplight
