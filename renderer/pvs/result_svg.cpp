#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "pvs/markers.hpp"
#include "pvs/result.hpp"
#include "report/text.hpp"

namespace lamplight::pvs {
namespace {

constexpr double plan_size = 1000;
constexpr double border = 16;
constexpr double header = 56;
constexpr double least_width = 720;

/// Pale, so that the objects stand out.
constexpr std::array section_colors{"#8ecae6", "#a7d9a0", "#cdb4f0", "#f6dd7a",
                                    "#7fd6cb", "#f3b8d6", "#a9b8f5"};

constexpr std::string_view style = R"(<style>
text{font:14px sans-serif;fill:#222;stroke:none}
path,rect{vector-effect:non-scaling-stroke;fill-rule:evenodd;stroke-linejoin:round}
.hidden{fill:#dcdcdc;stroke:#9a9a9a;stroke-width:.4}
.visible{fill:#f4913e;stroke:#8a3d00;stroke-width:.6}
.passes{fill-opacity:.25;stroke-dasharray:3 2}
.line{fill:none;stroke-width:1.5}
.other{fill:#8ecae6;fill-opacity:.6}
.cell{fill:#1546c9;stroke:#1546c9;stroke-width:2}
.ring{fill:none;stroke:#1546c9;stroke-width:1.5}
</style>
)";

/// From metres to the page, with north up.
class Page {
public:
    explicit Page(const Result& result) {
        for (const Object& object : result.objects) bounds_.extend(bounds_of(object.footprint));
        for (const Cell& cell : result.cells) bounds_.extend(cell.ground);
        if (bounds_.size() == glm::dvec2{0}) bounds_ = bounds_.grown(1);
        scale_ = plan_size / std::max(bounds_.size().x, bounds_.size().y);
    }

    glm::dvec2 size() const {
        return glm::max(bounds_.size() * scale_ + 2 * border + glm::dvec2{0, header}, {least_width, 0});
    }
    glm::dvec2 place(const glm::dvec2& point) const {
        return {border + (point.x - bounds_.min.x) * scale_,
                header + border + (bounds_.max.y - point.y) * scale_};
    }
    std::string path(const Polyline& line, bool closed) const {
        std::string text;
        for (const glm::dvec2& point : line) {
            text += fmt::format("{}{:.2f} {:.2f}", text.empty() ? 'M' : 'L', place(point).x, place(point).y);
        }
        return closed && !text.empty() ? text + 'Z' : text;
    }
    std::string path(const Rect& rect) const {
        return path({rect.corner(0), rect.corner(1), rect.corner(3), rect.corner(2)}, true);
    }

private:
    Rect bounds_;
    double scale_;
};

std::string draw_object(const Page& page, const Object& object, bool visible) {
    std::string svg = fmt::format(R"(<g class="{}{}"><title>{}</title>)", visible ? "visible" : "hidden",
                                  object.footprint.blocks ? "" : " passes", escape_markup(object.id.text));
    for (const auto& polygon : object.footprint.polygons) {
        svg += R"(<path d=")";
        for (const Polyline& ring : polygon) svg += page.path(ring, true);
        svg += R"("/>)";
    }
    for (const Polyline& line : object.footprint.lines) {
        svg += fmt::format(R"(<path class="line" d="{}"/>)", page.path(line, false));
    }
    return svg + "</g>\n";
}

/// Each takes a colour that its neighbours lack, while there is one.
std::string draw_sections(const Page& page, const Result& result) {
    std::string svg;
    std::vector<std::size_t> colors;
    for (const visibility::Section& section : result.sections) {
        std::array<int, section_colors.size()> uses{};
        for (const std::uint32_t other : section.neighbours) {
            if (other < colors.size()) ++uses[colors[other]];
        }
        colors.push_back(std::ranges::min_element(uses) - uses.begin());
        svg += fmt::format(R"(<g fill="{}"><title>section {}: {} cells, {} objects</title>)",
                           section_colors[colors.back()], colors.size() - 1, section.cells.size(),
                           section.visible.size());
        for (const std::uint32_t cell : section.cells) {
            svg += fmt::format(R"(<path d="{}"/>)", page.path(result.cells[cell].ground));
        }
        svg += "</g>\n";
    }
    return svg;
}

std::string draw_legend(const Result& result, std::size_t shown) {
    const Cell& cell = result.cells[shown];
    std::string svg =
        fmt::format(R"(<text x="{}" y="24">{} may see {} of {} objects</text>)", border,
                    cell.frame ? fmt::format("Frame {}", *cell.frame) : fmt::format("Cell {}", shown),
                    with_thousands(cell.visible.size()), with_thousands(result.objects.size()));
    const std::array<std::pair<const char*, const char*>, 5> keys{
        {{"cell", "this cell"},
         {"visible", "may be visible"},
         {"hidden", "hidden"},
         {"hidden passes", "does not block"},
         {"other", result.sections.empty() ? "other cells" : "sections"}}};
    for (double x = border; const auto& [style_class, meaning] : keys) {
        svg += fmt::format(
            R"(<rect class="{}" x="{}" y="37" width="12" height="12"/><text x="{}" y="48">{}</text>)",
            style_class, x, x + 18, meaning);
        x += 140;
    }
    return svg + '\n';
}

}  // namespace

std::string result_svg(const Result& result, std::size_t shown) {
    const Cell& cell = result.cells.at(shown);
    const Page page{result};
    std::string svg = fmt::format(R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {:.0f} {:.0f}">)",
                                  page.size().x, page.size().y);
    svg.append(style).append(R"(<rect width="100%" height="100%" fill="#fff"/>)");
    svg += draw_sections(page, result);

    // Large objects first, or a floor would cover all that stands on it.
    std::vector<std::pair<double, std::uint32_t>> order;
    for (const Object& object : result.objects) {
        const Rect bounds = bounds_of(object.footprint);
        order.emplace_back(bounds.empty() ? 0 : -bounds.size().x * bounds.size().y, order.size());
    }
    std::ranges::sort(order);
    for (const auto& [area, index] : order) {
        svg += draw_object(page, result.objects[index], std::ranges::binary_search(cell.visible, index));
    }

    if (result.sections.empty()) {
        for (const Cell& other : result.cells) {
            svg += fmt::format(R"(<path class="other" stroke="#3a8fc0" stroke-linecap="round" d="{}"/>)",
                               page.path(other.ground));
        }
    }
    const glm::dvec2 center = page.place(cell.ground.center());
    svg += fmt::format(R"(<path class="cell" d="{}"/><circle class="ring" cx="{:.2f}" cy="{:.2f}" r="14"/>)",
                       page.path(cell.ground), center.x, center.y);
    return svg + draw_legend(result, shown) + "</svg>\n";
}

}  // namespace lamplight::pvs
