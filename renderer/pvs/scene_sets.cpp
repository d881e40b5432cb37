#include "pvs/scene_sets.hpp"

#include "culling/pass_input.hpp"
#include "lamplight/visibility/viewpoint.hpp"
#include "pvs/fill_cells.hpp"

namespace lamplight::pvs {
namespace {

using visibility::PrunedTree;

/// A triangle that is not hidden as a whole is halved up to this often, since its box is mostly not it.
constexpr int max_halvings = 14;

/// Finer than for lights: one stray voxel puts a whole object in the set.
constexpr visibility::FusionOptions fusion{.surfaces_only = true, .detail_angle = 1.0F / 128};

/// The others are only looked up, by their bounds.
bool is_in_tree(const Part& part) {
    return !part.is_panel && !part.moves && !part.shared;
}

/// As for the lights' pass, but a rect light is not an object, and so hides none. Rects come last.
std::vector<visibility::Face> faces_of(const World& world) {
    std::vector<visibility::Face> faces = collect_faces(world);
    for (const Part& part : world.parts()) {
        if (part.is_panel && !part.moves) faces.resize(faces.size() - part.primitive->triangles.size());
    }
    return faces;
}

/// By object: the bounds of its parts that pass `wanted`.
template <typename Wanted>
std::vector<Box> object_bounds(const World& world, const Pose& pose, const Wanted& wanted) {
    std::vector<Box> bounds(world.scene().instances.size());
    for (const Part& part : world.parts()) {
        if (!part.is_panel && wanted(part)) {
            bounds[part.source].extend(part.moves ? world.bounds_in(part, pose)
                                                  : part.bounds.grown(part.greatest_offset));
        }
    }
    return bounds;
}

/// By object: all the space that its parts outside the tree ever take.
std::vector<Box> swept_bounds(const World& world, const Control& control) {
    const bool any_moves = std::ranges::any_of(world.parts(), &Part::moves);
    const FrameRange keyed = world.motion().keyed;
    std::vector<Box> swept(world.scene().instances.size());
    for (int frame = keyed.first; frame <= (any_moves ? keyed.last : keyed.first); ++frame) {
        control.report("motion", (frame - keyed.first) / (keyed.last - keyed.first + 1.0));
        const std::vector<Box> bounds =
            object_bounds(world, pose_at(world.scene(), frame), std::not_fn(is_in_tree));
        for (std::size_t object = 0; object < swept.size(); ++object) swept[object].extend(bounds[object]);
    }
    return swept;
}

bool hides_triangle(const PrunedTree& tree, const std::array<dvec3, 3>& corners, float margin, int halvings) {
    Box bounds;
    for (const dvec3& corner : corners) bounds.extend(vec3{corner});
    if (tree.hides(bounds.grown(margin))) return true;
    if (halvings == 0 || !tree.hides(vec3{(corners[0] + corners[1] + corners[2]) / 3.0})) return false;

    std::array<dvec3, 3> c = corners;
    while (glm::distance(c[0], c[1]) < std::max(glm::distance(c[1], c[2]), glm::distance(c[2], c[0]))) {
        c = {c[1], c[2], c[0]};
    }
    const dvec3 middle = (c[0] + c[1]) / 2.0;
    return hides_triangle(tree, {c[0], middle, c[2]}, margin, halvings - 1) &&
           hides_triangle(tree, {middle, c[1], c[2]}, margin, halvings - 1);
}

bool hides_part(const PrunedTree& tree, const Part& part) {
    if (tree.hides(part.bounds.grown(part.greatest_offset))) return true;
    for (std::uint32_t triangle = 0; triangle < part.primitive->triangles.size(); ++triangle) {
        const Corners c = part.corners(triangle);
        if (!hides_triangle(tree, {c[0], c[1], c[2]}, part.greatest_offset, max_halvings)) return false;
    }
    return true;
}

VisibleSet visible_in(const PrunedTree& tree, const World& world, std::span<const Box> swept) {
    std::vector<bool> seen(swept.size());
    for (const Part& part : world.parts()) {
        if (is_in_tree(part) && !seen[part.source]) seen[part.source] = !hides_part(tree, part);
    }
    VisibleSet visible;
    for (std::uint32_t object = 0; object < swept.size(); ++object) {
        if (seen[object] || (!swept[object].empty() && !tree.hides(swept[object]))) visible.push_back(object);
    }
    return visible;
}

/// Seen from above, -Z is up.
Rect ground_of(const Viewcell& box) {
    return {{box.min.x, -box.max.z}, {box.max.x, -box.min.z}};
}

Cell cell_of(const Viewcell& box) {
    return {{box.min.x, box.min.y, box.min.z, box.max.x, box.max.y, box.max.z}, ground_of(box)};
}

std::vector<Object> objects_of(const World& world, const Pose& pose) {
    const std::vector<Box> bounds = object_bounds(world, pose, [](const Part&) { return true; });
    std::vector<Object> objects;
    for (const Instance& instance : world.scene().instances) {
        const Box& box = bounds[objects.size()];
        const std::string name =
            instance.name.empty() ? "object/" + std::to_string(objects.size()) : instance.name;
        Footprint& footprint = objects.emplace_back(Object{{name}, {.blocks = false}}).footprint;
        if (box.empty()) continue;
        const Rect rect = ground_of({world.origin() + dvec3{box.min}, world.origin() + dvec3{box.max}});
        footprint.polygons = {{{rect.corner(0), rect.corner(1), rect.corner(3), rect.corner(2)}}};
    }
    for (const Part& part : world.parts()) {
        if (!part.is_panel && can_block(part)) objects[part.source].footprint.blocks = true;
    }
    return objects;
}

}  // namespace

Result compute_cell_sets(const Scene& scene, std::span<const Viewcell> cells, const Control& control) {
    const World world{scene};
    Result result{objects_of(world, pose_at(scene, world.motion().keyed.first))};
    const std::vector<Box> swept = swept_bounds(world, control);

    visibility::OctreeOptions options{.depth = scene.settings.octree_depth,
                                      .poll = [&] { control.report("octree", 0); }};
    std::ranges::copy_if(swept, std::back_inserter(options.receivers), std::not_fn(&Box::empty));
    for (const Viewcell& cell : cells) {
        result.cells.push_back(cell_of(cell));
        options.focus.push_back({cell.min - world.origin(), cell.max - world.origin()});
    }
    const visibility::Octree octree{faces_of(world), options};
    fill_cells(result.cells, control, [&](std::size_t index) {
        return visible_in(compute_visibility(octree, options.focus[index], fusion), world, swept);
    });
    return result;
}

Result compute_path_sets(const Scene& scene, int camera, std::span<const int> frames,
                         const Control& control) {
    const World world{scene};
    const Pose first = pose_at(scene, frames.empty() ? 1 : frames.front());
    Result result{objects_of(world, first)};
    visibility::MovingViewpoint viewpoint{faces_of(world),
                                          object_bounds(world, first, std::not_fn(&Part::moves))};
    for (const int frame : frames) {
        control.report("visible sets",
                       static_cast<double>(result.cells.size()) / static_cast<double>(frames.size()));
        const Pose pose = pose_at(scene, frame);
        const dvec3 eye{pose.cameras.at(camera).to_world[3]};
        viewpoint.move_to(eye - world.origin());

        Cell& cell = result.cells.emplace_back(cell_of({eye, eye}));
        cell.frame = frame;
        cell.visible = viewpoint.visible();
        const std::vector<Box> moving =
            object_bounds(world, pose, [](const Part& part) { return part.moves; });
        for (std::uint32_t object = 0; object < moving.size(); ++object) {
            if (!moving[object].empty() && !viewpoint.hides(moving[object])) cell.visible.push_back(object);
        }
        std::ranges::sort(cell.visible);
    }
    return result;
}

}  // namespace lamplight::pvs
