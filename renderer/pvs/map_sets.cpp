#include "pvs/map_sets.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "pvs/fill_cells.hpp"

namespace lamplight::pvs {
namespace {

constexpr double max_street_cells = 10'000'000;

std::vector<double> flattened(const Rect& rect) {
    return {rect.min.x, rect.min.y, rect.max.x, rect.max.y};
}

Cell given_cell(const Rect& bounds, const City& city, const Log& log) {
    Cell cell{flattened(bounds),
              {city.projection.to_metres(bounds.min), city.projection.to_metres(bounds.max)}};
    const std::string place = fmt::format("--cell {}", fmt::join(cell.bounds, ","));
    if (!city.projection.is_planar() && (!is_in_degrees(bounds) || cell.ground.empty())) {
        throw InputError{place +
                         ": this is not a place on the map; give longitude before latitude, or add --planar"};
    }
    if (cell.ground.distance_to(city.bounds) > 10 * glm::length(city.bounds.size())) {
        log(Severity::warning,
            place + ": the cell is far outside the map; give it in the map's own coordinates, x before y");
    }
    return cell;
}

void add_street_cells(const MapJob& job, City& city, const Log& log, std::vector<Cell>& cells) {
    const std::vector<Polyline> streets = load_streets(*job.streets, city, log);
    double length = 0;
    for (const Polyline& street : streets) {
        for (std::size_t i = 1; i < street.size(); ++i) length += glm::distance(street[i - 1], street[i]);
    }
    if (length / job.street.cell_length > max_street_cells) {
        throw InputError{fmt::format(
            "{}: {:.0f} km of streets make more than {:.0f} cells; raise --cell-length, or check the units",
            job.streets->string(), length / 1000, max_street_cells)};
    }
    for (const Rect& ground : visibility::street_cells(streets, job.street)) {
        cells.push_back(
            {flattened({city.projection.from_metres(ground.min), city.projection.from_metres(ground.max)}),
             ground});
    }
}

std::vector<visibility::Section> sections_of(std::span<const Cell> cells, std::size_t max_difference) {
    std::vector<Rect> grounds;
    std::vector<VisibleSet> sets;
    for (const Cell& cell : cells) {
        grounds.push_back(cell.ground);
        sets.push_back(cell.visible);
    }
    return visibility::merge_into_sections(grounds, sets, max_difference);
}

}  // namespace

Result compute_map_sets(const MapJob& job, const Log& log, const Control& control) {
    CityOptions options = job.city;
    options.flat = options.flat || job.method == Method::exact;
    City city = load_city(job.file, options, log);

    Result result;
    for (const Rect& bounds : job.cells) result.cells.push_back(given_cell(bounds, city, log));
    if (job.streets) add_street_cells(job, city, log, result.cells);

    const visibility::Map map{city.footprints()};
    if (job.method == Method::exact) {
        fill_cells(result.cells, control,
                   [&](std::size_t i) { return exact_visible_set(map, result.cells[i].ground); });
    } else {
        const visibility::Quadtree tree{map, job.quadtree};
        const double eye_height = options.flat ? 0 : job.eye_height;
        fill_cells(result.cells, control,
                   [&](std::size_t i) { return tree.visible_set(result.cells[i].ground, eye_height); });
    }
    for (Cell& cell : result.cells)
        std::erase_if(cell.visible, [&](std::uint32_t index) { return index >= city.objects.size(); });
    if (job.streets) result.sections = sections_of(result.cells, job.section_difference);
    result.objects = std::move(city.objects);
    return result;
}

}  // namespace lamplight::pvs
