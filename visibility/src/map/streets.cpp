#include <iterator>
#include <stdexcept>

#include "map/plan.hpp"

namespace lamplight::visibility {
namespace {

constexpr std::uint32_t unassigned = ~0U;

std::vector<std::vector<std::uint32_t>> find_touching(std::span<const Rect> cells) {
    std::vector<DoubleBox> boxes;
    for (const Rect& cell : cells) boxes.push_back({{cell.min, 0}, {cell.max, 0}});
    const Hierarchy tree{boxes};
    std::vector<std::vector<std::uint32_t>> touching_cells(cells.size());
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
        tree.search([&](const DoubleBox& box) { return box.overlaps(boxes[cell]); },
                    [&](std::uint32_t other) { touching_cells[cell].push_back(other); });
        make_set(touching_cells[cell]);
    }
    return touching_cells;
}

}  // namespace

std::vector<Rect> street_cells(std::span<const Polyline> streets, const StreetOptions& options) {
    if (!(options.cell_length > 0) || !(options.width >= 0)) {
        throw std::invalid_argument{"street cells need a length above 0 and a width of 0 or more"};
    }
    std::vector<Rect> cells;
    for (const Polyline& street : streets) {
        if (street.empty()) continue;
        double length = 0;
        for (std::size_t i = 1; i < street.size(); ++i) length += glm::distance(street[i - 1], street[i]);
        if (!std::isfinite(length)) throw std::invalid_argument{"a street's coordinates must be finite"};
        const auto count = static_cast<std::size_t>(std::max(1.0, std::ceil(length / options.cell_length)));

        Rect piece{street[0], street[0]};
        std::size_t cut = 1;
        double walked = 0;
        for (std::size_t i = 1; i < street.size(); ++i) {
            const double step = glm::distance(street[i - 1], street[i]);
            for (; cut < count; ++cut) {
                const double ahead = length * static_cast<double>(cut) / static_cast<double>(count) - walked;
                if (ahead >= step) break;
                const glm::dvec2 end = glm::mix(street[i - 1], street[i], ahead / step);
                piece.extend(end);
                cells.push_back(piece.grown(options.width / 2));
                piece = {end, end};
            }
            piece.extend(street[i]);
            walked += step;
        }
        cells.push_back(piece.grown(options.width / 2));
    }
    return cells;
}

std::vector<Section> merge_into_sections(std::span<const Rect> cells, std::span<const VisibleSet> sets,
                                         std::size_t max_difference) {
    if (cells.size() != sets.size()) throw std::invalid_argument{"each viewcell needs one set"};
    const auto touching_cells = find_touching(cells);
    std::vector<std::uint32_t> section_of(cells.size(), unassigned);
    std::vector<Section> sections;
    VisibleSet merged;
    for (std::uint32_t seed = 0; seed < cells.size(); ++seed) {
        if (section_of[seed] != unassigned) continue;
        section_of[seed] = sections.size();
        Section section{{seed}, sets[seed]};
        std::size_t smallest = sets[seed].size();
        for (std::size_t member = 0; member < section.cells.size(); ++member) {
            for (const std::uint32_t cell : touching_cells[section.cells[member]]) {
                if (section_of[cell] != unassigned) continue;
                merged.clear();
                std::ranges::set_union(section.visible, sets[cell], std::back_inserter(merged));
                if (merged.size() - std::min(smallest, sets[cell].size()) > max_difference) continue;
                smallest = std::min(smallest, sets[cell].size());
                section.visible = merged;
                section.cells.push_back(cell);
                section_of[cell] = sections.size();
            }
        }
        make_set(section.cells);
        sections.push_back(std::move(section));
    }

    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
        for (const std::uint32_t other : touching_cells[cell]) {
            if (section_of[other] != section_of[cell]) {
                sections[section_of[cell]].neighbours.push_back(section_of[other]);
            }
        }
    }
    for (Section& section : sections) make_set(section.neighbours);
    return sections;
}

}  // namespace lamplight::visibility
