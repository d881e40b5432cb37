/// Prints the tables of docs/pvs.md for a city. Exits with 1 if any method hides what its reference sees.
#include <map>
#include <set>

#include <tbb/global_control.h>

#include "import/text.hpp"
#include "lamplight/visibility/viewpoint.hpp"
#include "measures.hpp"
#include "panoramas.hpp"
#include "pvs/city.hpp"
#include "pvs/scene_sets.hpp"
#include "walls.hpp"

namespace lamplight::pvs {
namespace {

using visibility::Map;
using visibility::Quadtree;

constexpr double eye_height = 1.7;
/// 1.4 m/s at 24 frames a second.
constexpr double walking_step = 1.4 / 24;

template <typename T>
std::vector<T> evenly_spaced(const std::vector<T>& items, std::size_t count) {
    std::vector<T> chosen;
    count = std::min(count, items.size());
    for (std::size_t i = 0; i < count; ++i) chosen.push_back(items[(2 * i + 1) * items.size() / (2 * count)]);
    return chosen;
}

Box bounds_of(const Primitive& walls) {
    Box bounds;
    for (const vec3& position : walls.positions) bounds.extend(position);
    return bounds;
}

/// For each building, its block: the buildings that it is joined to by shared corners.
std::vector<std::uint32_t> find_blocks(std::span<const Footprint> footprints) {
    std::vector<std::uint32_t> block(footprints.size());
    std::iota(block.begin(), block.end(), 0);
    std::map<std::pair<float, float>, std::uint32_t> owner;
    for (std::uint32_t building = 0; building < footprints.size(); ++building) {
        for (const vec3& corner : walls_of(footprints[building]).positions) {
            const std::uint32_t theirs =
                block[owner.try_emplace({corner.x, corner.z}, building).first->second];
            if (const std::uint32_t ours = block[building]; ours != theirs)
                std::ranges::replace(block, ours, theirs);
        }
    }
    return block;
}

Run by_block(Run run, std::span<const std::uint32_t> block) {
    for (VisibleSet& set : run.sets) {
        for (std::uint32_t& member : set) member = block[member];
        std::ranges::sort(set);
        set.erase(std::unique(set.begin(), set.end()), set.end());
    }
    return run;
}

void print_table_2(std::string_view unit, std::size_t total, const Run& fusion, const Run& sampled) {
    const std::vector<double> ours = fusion.sizes();
    const std::vector<double> theirs = sampled.sizes();
    std::vector<double> difference;
    std::ranges::transform(ours, theirs, std::back_inserter(difference), std::minus{});
    const double excess = fusion.mean_size() - sampled.mean_size();
    fmt::print("| {} {} | Fusion | Point samples | Difference |\n| --- | --- | --- | --- |\n", total, unit);
    fmt::print("| min | {} | {} | {} |\n", std::ranges::min(ours), std::ranges::min(theirs),
               std::ranges::min(difference));
    fmt::print("| max | {} | {} | {} |\n", std::ranges::max(ours), std::ranges::max(theirs),
               std::ranges::max(difference));
    fmt::print("| mean | {:.1f} | {:.1f} | {:.1f} |\n\n", fusion.mean_size(), sampled.mean_size(), excess);
    fmt::print("{:.2f} times the sampled set; an excess of {:.2f}% of the model\n\n",
               fusion.mean_size() / sampled.mean_size(), 100 * excess / static_cast<double>(total));
}

class Benchmark {
public:
    Benchmark(const char* buildings, const char* streets, std::size_t cell_count)
        : city_{load_city(buildings, {}, ignore_log)},
          footprints_{city_.footprints()},
          streets_{load_streets(streets, city_, ignore_log)},
          cells_{evenly_spaced(visibility::street_cells(streets_), cell_count)},
          panoramas_{footprints_} {}

    /// Returns how many objects were wrongly hidden.
    std::size_t run() {
        fmt::print("{} street cells, one thread, CPU time\n\n", cells_.size());
        const Run sampled = sample(cells_);
        measure_fusion(sampled);
        measure_in_2d();
        measure_in_3d(sampled);
        measure_walks();
        fmt::print("\nWrongly hidden: {}\n", missed_);
        return missed_;
    }

private:
    Run sample(std::span<const Rect> cells) {
        return run_on(
            cells, [&](const Rect& cell) { return panoramas_.sample(cell, eye_height, random_); }, 1);
    }

    void compare(std::string_view method, const Run& run, std::string_view reference_name,
                 const Run& reference) {
        missed_ += run.missed_of(reference);
        fmt::print("{}: {:.1f} objects, {:.2f} times {}; {:.3f} ms each\n", method, run.mean_size(),
                   run.mean_size() / reference.mean_size(), reference_name, run.milliseconds_each);
    }

    void measure_fusion(const Run& sampled) {
        std::optional<Quadtree> tree;
        const double build = milliseconds([&] { tree.emplace(Map{footprints_}); });
        const Run fusion =
            run_on(cells_, [&](const Rect& cell) { return tree->visible_set(cell, eye_height); });
        const Run first_hits = run_on(
            cells_, [&](const Rect& cell) { return panoramas_.sample_blockers(cell, eye_height, random_); },
            1);

        const std::vector<std::uint32_t> block = find_blocks(footprints_);
        print_table_2("buildings", footprints_.size(), fusion, sampled);
        print_table_2("blocks", std::set(block.begin(), block.end()).size(), by_block(fusion, block),
                      by_block(sampled, block));
        compare("Fusion, 2.5D", fusion, "the sampled set", sampled);
        fmt::print(
            "  quadtree of depth {} built in {:.0f} ms; sampling takes {:.0f} ms a cell, {:.1f} times as "
            "long\n",
            tree->depth(), build, first_hits.milliseconds_each,
            first_hits.milliseconds_each / fusion.milliseconds_each);
    }

    void measure_in_2d() {
        std::vector<Footprint> flat = footprints_;
        for (Footprint& footprint : flat) footprint.height = 1;
        const Map map{flat};
        const Quadtree tree{map};
        const Run exact = run_on(cells_, [&](const Rect& cell) { return exact_visible_set(map, cell); });
        compare("Exact, 2D", exact, "the exact set", exact);
        compare("Fusion, 2D", run_on(cells_, [&](const Rect& cell) { return tree.visible_set(cell); }),
                "the exact set", exact);

        // Nine copies around the city, whose own cells are asked again.
        const std::vector<glm::dvec2> tiles{{-1, -1}, {0, -1}, {1, -1}, {-1, 0}, {1, 0},
                                            {-1, 1},  {0, 1},  {1, 1},  {2, 0}};
        for (const glm::dvec2& tile : tiles) {
            for (Footprint copy : footprints_) {
                const auto shift = [&](std::vector<Polyline>& lines) {
                    for (Polyline& line : lines) {
                        for (glm::dvec2& point : line) point += tile * city_.bounds.size();
                    }
                };
                std::ranges::for_each(copy.polygons, shift);
                shift(copy.lines);
                flat.push_back(copy);
            }
        }
        const Map larger{flat};
        const Run tiled = run_on(cells_, [&](const Rect& cell) { return exact_visible_set(larger, cell); });
        fmt::print(
            "Exact, 2D, in a map 10 times larger: {:.1f} objects; {:.3f} ms each, {:.2f} times as long\n",
            tiled.mean_size(), tiled.milliseconds_each, tiled.milliseconds_each / exact.milliseconds_each);
        // Rays that left the city now meet the copies, so most cells see more. These do not.
        std::vector<Rect> enclosed;
        for (std::size_t i = 0; i < cells_.size(); ++i) {
            if (tiled.sets[i] == exact.sets[i]) enclosed.push_back(cells_[i]);
        }
        const auto time_in = [&](const Map& which) {
            return run_on(enclosed, [&](const Rect& cell) { return exact_visible_set(which, cell); })
                .milliseconds_each;
        };
        if (!enclosed.empty())
            fmt::print("  the {} cells whose sets stay the same: {:.2f} times as long\n", enclosed.size(),
                       time_in(larger) / time_in(map));
    }

    void measure_in_3d(const Run& sampled) {
        Scene scene{.materials = {{}, {.alpha = 0.5F, .alpha_mode = AlphaMode::blend}}, .cameras = {{}}};
        for (const Footprint& footprint : footprints_) {
            scene.instances.push_back(
                {.mesh = static_cast<int>(scene.meshes.size()), .material = footprint.blocks ? 0 : 1});
            scene.meshes.push_back({{walls_of(footprint)}});
        }
        std::vector<Viewcell> boxes;
        for (const Rect& cell : cells_) {
            boxes.push_back(
                {above({cell.min.x, cell.max.y}, eye_height), above({cell.max.x, cell.min.y}, eye_height)});
        }
        Result result;
        Run run{.milliseconds_each = milliseconds([&] { result = compute_cell_sets(scene, boxes); }) /
                                     static_cast<double>(boxes.size())};
        for (const Cell& cell : result.cells) run.sets.push_back(cell.visible);
        compare("Fusion, 3D, with its octree", run, "the sampled set", sampled);
    }

    /// Up to ten seconds along each of some streets.
    std::vector<std::vector<vec3>> plan_walks() const {
        std::vector<std::vector<vec3>> walks;
        for (const Polyline& street : evenly_spaced(streets_, 20)) {
            const std::vector<Rect> steps =
                visibility::street_cells({&street, 1}, {.cell_length = walking_step, .width = 0});
            std::vector<vec3>& walk = walks.emplace_back();
            for (const Rect& step : std::span{steps}.first(std::min<std::size_t>(steps.size(), 240))) {
                walk.emplace_back(above(step.center(), eye_height));
            }
        }
        return walks;
    }

    void measure_walks() {
        std::vector<visibility::Face> faces;
        std::vector<Box> objects;
        for (const Footprint& footprint : footprints_) {
            const Primitive walls = walls_of(footprint);
            const std::vector<vec3>& at = walls.positions;
            for (const glm::uvec3& v : walls.triangles) {
                faces.push_back({.corners = {at[v.x], at[v.y], at[v.z]},
                                 .group = static_cast<std::uint32_t>(objects.size()),
                                 .blocks = footprint.blocks});
            }
            objects.push_back(bounds_of(walls));
        }
        visibility::MovingViewpoint moving{faces, objects};
        visibility::MovingViewpoint fresh{faces, objects};
        Run run;
        std::vector<Rect> ends;
        double afresh = 0;
        double frames = 0;
        for (const std::vector<vec3>& walk : plan_walks()) {
            moving.move_to(walk.front());
            for (const vec3& eye : std::span{walk}.subspan(1)) {
                run.milliseconds_each += milliseconds([&] { moving.move_to(eye); });
                const std::vector<std::uint32_t> occluders = moving.occluders();
                afresh += milliseconds([&] { fresh.restart(eye, occluders); });
                missed_ += Run{{moving.visible()}}.missed_of({{fresh.visible()}});
                ++frames;
            }
            const glm::dvec2 end{walk.back().x, -walk.back().z};
            ends.push_back({end, end});
            run.sets.push_back(moving.visible());
        }
        run.milliseconds_each /= frames;
        compare("Moving viewpoint", run, "the sampled set", sample(ends));
        fmt::print("  {} frames; afresh, with the occluders given, {:.3f} ms each, {:.1f} times as long\n",
                   frames, afresh / frames, afresh / frames / run.milliseconds_each);
    }

    City city_;
    std::vector<Footprint> footprints_;
    std::vector<Polyline> streets_;
    std::vector<Rect> cells_;
    Panoramas panoramas_;
    std::mt19937 random_{1};
    std::size_t missed_ = 0;
};

}  // namespace
}  // namespace lamplight::pvs

int main(int argc, char** argv) {
    using namespace lamplight;
    const std::optional<double> cells = argc == 4 ? parse_number(argv[3]) : 100;
    if (argc < 3 || argc > 4 || !cells || *cells < 1 || *cells > 1e9) {
        fmt::print(stderr, "usage: pvs_benchmark BUILDINGS.geojson STREETS.geojson [CELLS]\n");
        return 2;
    }
    try {
        const tbb::global_control one_thread{tbb::global_control::max_allowed_parallelism, 1};
        return pvs::Benchmark{argv[1], argv[2], static_cast<std::size_t>(*cells)}.run() == 0 ? 0 : 1;
    } catch (const InputError& error) {
        fmt::print(stderr, "{}\n", error.what());
        return 2;
    }
}
