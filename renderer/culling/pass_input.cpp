#include "culling/pass_input.hpp"

#include "geometry/smooth_surface.hpp"

namespace lamplight {
namespace {

/// Posing more frames than this to find where things go would take longer than it saves.
constexpr std::int64_t most_swept_frames = 20'000;

/// A sun is a box this many scene radii away, wide enough for every parallel ray to reach it.
constexpr float sun_distance = 2000;

constexpr float coarse_detail = 0.25F;
/// So many faces in a row, within this part of the scene and of the distance between lights, are detail that
/// a coarse pass has no use for.
constexpr std::size_t least_boxed_faces = 12;
constexpr float detail_of_scene = 1.0F / 256;
constexpr float detail_of_spacing = 1.0F / 8;

/// Joins `box` to the last of `path` if that grows it little.
void extend_path(std::vector<Box>& path, const Box& box, float least_size) {
    Box joined = path.empty() ? Box{} : path.back();
    joined.extend(box);
    if (!path.empty() && glm::length(joined.size()) <= std::max(1.5F * glm::length(box.size()), least_size)) {
        path.back() = joined;
    } else {
        path.push_back(box);
    }
}

/// Of boxes in spatial order.
float median_spacing(std::span<const Box> boxes) {
    if (boxes.size() < 2) return infinity;
    std::vector<float> steps;
    for (std::size_t i = 1; i < boxes.size(); ++i)
        steps.push_back(glm::distance(boxes[i - 1].center(), boxes[i].center()));
    std::ranges::nth_element(steps, steps.begin() + std::ssize(steps) / 2);
    return steps[steps.size() / 2];
}

std::vector<visibility::Face> faces_of_parts(const World& world, bool with_lift) {
    std::size_t count = world.shadow_proxies().size();
    for (const Part& part : world.parts())
        count += part.moves || part.shared ? 0 : part.primitive->triangles.size();
    std::vector<visibility::Face> faces;
    faces.reserve(count);
    for (const Part& part : world.parts()) {
        if (part.moves || part.shared) continue;
        for (std::uint32_t triangle = 0; triangle < part.primitive->triangles.size(); ++triangle) {
            const Corners corners = part.corners(triangle);
            const vec3 normal = part.area_normal(corners);
            const float length = glm::length(normal);
            const float offset = part.offset(corners, length > 0 ? normal / length : vec3{1});
            const float lift = with_lift && length > 0
                                   ? SmoothTriangle{part, triangle, corners, normal / length}.greatest_lift()
                                   : 0;
            faces.push_back(
                {.corners = corners, .reach = 1.01F * (offset + lift), .blocks = can_block(part)});
        }
    }
    return faces;
}

}  // namespace

std::vector<visibility::Face> plain_faces(const World& world) {
    return faces_of_parts(world, false);
}

std::vector<visibility::Face> collect_faces(const World& world) {
    std::vector<visibility::Face> faces = faces_of_parts(world, true);
    std::vector<std::size_t> first_faces{0};
    for (const Part& part : world.parts())
        first_faces.push_back(first_faces.back() +
                              (part.moves || part.shared ? 0 : part.primitive->triangles.size()));
    for (const ShadowProxy& proxy : world.shadow_proxies()) {
        if (!world.parts()[proxy.part].shared) faces[first_faces[proxy.part] + proxy.triangle].blocks = false;
        faces.push_back({.corners = proxy.corners});
    }
    return faces;
}

void PassInput::simplify() {
    octree.detail = coarse_detail;
    // Neighbours in a mesh are mostly neighbours in space.
    const float small =
        std::min(glm::length(bounds_.size()) * detail_of_scene,
                 median_spacing(std::span{viewcells}.first(fronts_.size())) * detail_of_spacing);
    std::size_t kept = 0;
    for (std::size_t first = 0, last = 0; first < faces.size(); first = last) {
        Box run;
        for (; last < faces.size(); ++last) {
            Box grown = run;
            for (const vec3& corner : faces[last].corners)
                grown.extend(Box{corner, corner}.grown(faces[last].reach));
            if (max_component(grown.size()) > small) break;
            run = grown;
        }
        if (last - first >= least_boxed_faces) {
            octree.receivers.push_back(run.grown(greatest_offset_in(run, vec3{0})));
        } else {
            last = std::max(last, first + 1);
            for (std::size_t i = first; i < last; ++i) faces[kept++] = faces[i];
        }
    }
    faces.resize(kept);
    faces.shrink_to_fit();
}

PassInput::PassInput(const World& world, const LightSet& lights, const RenderSettings& settings,
                     std::span<const Probe> probes)
    : faces{collect_faces(world)}, octree{.depth = settings.octree_depth}, keep_levels{settings.keep_levels} {
    for (const Part& part : world.parts()) {
        if (part.moves) continue;
        bounds_.extend(part.bounds);
        if (part.shared) octree.receivers.push_back(part.bounds.grown(2 * part.greatest_offset));
        if (part.shared) greatest_offset_ = std::max(greatest_offset_, part.greatest_offset);
    }
    add_motion(world);
    for (const Probe& probe : probes)
        octree.receivers.push_back(Box{probe.origin, probe.origin}.grown(probe.offset()));
    for (const Box& volume : octree.receivers) bounds_.extend(volume);
    if (bounds_.empty()) bounds_.extend(vec3{0});

    for (std::uint32_t light = 0; light < lights.size(); ++light) {
        viewcells.push_back(lights.moves(light) ? Box{} : viewcell(lights, light));
        if (light >= lights.still_count()) continue;
        octree.focus.push_back(viewcells.back());
        fronts_.push_back(front(lights, light).value_or(visibility::HalfSpace{}));
    }
    // A sun's umbra matters everywhere alike.
    if (!lights.suns().empty() && lights.local_count() < 16) octree.focus.clear();
}

void PassInput::add_motion(const World& world) {
    const Motion& motion = world.motion();
    if (std::ranges::none_of(world.parts(), &Part::moves) && std::ranges::count(motion.lights, true) == 0)
        return;
    covers_motion = std::int64_t{motion.keyed.last} - motion.keyed.first < most_swept_frames;
    if (!covers_motion) return;

    const float least_size = bounds_.empty() ? 0 : glm::length(bounds_.size()) / 256;
    std::vector<std::vector<Box>> paths(world.parts().size() + world.lights().size());
    for (std::int64_t frame = motion.keyed.first; frame <= motion.keyed.last; ++frame) {
        // Rays meet what lies between the poses of an exposure, so one box must hold them all.
        const Exposure exposure = world.exposure_at(static_cast<int>(frame));
        auto path = paths.begin();
        for (const Part& part : world.parts()) {
            Box swept;
            for (const Pose& pose : exposure.poses) {
                if (part.moves) swept.extend(world.bounds_in(part, pose));
            }
            if (part.moves) extend_path(*path, swept, least_size);
            ++path;
        }
        const std::vector<Light>& lights = exposure.middle().lights;
        for (std::size_t i = 0; i < lights.size(); ++i, ++path) {
            const vec3 position = lights[i].position - world.origin();
            if (motion.lights[i] && lights[i].type != LightType::sun)
                extend_path(*path, {position, position}, least_size);
        }
    }
    for (std::size_t i = 0; i < paths.size(); ++i) {
        std::vector<Box>& boxes = i < world.parts().size() ? octree.receivers : octree.focus;
        boxes.insert(boxes.end(), paths[i].begin(), paths[i].end());
    }
}

Box PassInput::viewcell(const LightSet& lights, std::uint32_t light) const {
    if (light >= lights.local_count()) {
        const float radius = 0.51F * glm::length(bounds_.size());
        const Sun& sun = lights.suns()[light - lights.local_count()];
        constexpr float widest_spread = 0.5F;
        if (sun.spread > widest_spread) return bounds_.grown(radius);
        const vec3 center = bounds_.center() + sun_distance * radius * sun.towards;
        return Box{center, center}.grown(radius * (1 + (sun_distance + 1) * std::tan(sun.spread)));
    }
    // Shadow rays end a little off the light, by an amount that grows with their length.
    const Box& box = lights.summaries()[light].bounds.box;
    Box all = bounds_;
    all.extend(box);
    const float size = glm::length(all.size()) + max_component(glm::max(-box.min, box.max));
    return box.grown(4 * shadow_clearance * size + greatest_offset_);
}

std::optional<visibility::HalfSpace> PassInput::front(const LightSet& lights, std::uint32_t light) const {
    if (light >= lights.local_count()) return std::nullopt;
    const LightSummary& summary = lights.summaries()[light];
    const LightBounds& bounds = summary.bounds;
    const float chord =
        summary.kind == LightSummary::Kind::spot ? 0 : std::sqrt(2 - 2 * bounds.normals.cosine);
    if (summary.kind == LightSummary::Kind::bulb || chord > 0.01F) return std::nullopt;
    // Normals that stray from the axis shine a little behind the plane, the more so the farther away.
    Box all = bounds_;
    all.extend(bounds.box);
    const float size = glm::length(all.size()) + max_component(glm::max(-all.min, all.max));
    const float behind = summary.depth + (chord + 4 * shadow_clearance) * size;
    return {{bounds.normals.axis, behind - glm::dot(bounds.normals.axis, bounds.box.center())}};
}

Digest PassInput::digest(std::span<const visibility::Face> with_faces) const {
    Digest digest;
    std::vector<float> numbers;
    numbers.reserve(11 * with_faces.size());
    for (const visibility::Face& face : with_faces) {
        for (const vec3& corner : face.corners) numbers.insert(numbers.end(), {corner.x, corner.y, corner.z});
        numbers.insert(numbers.end(), {face.reach, face.blocks ? 1.0F : 0.0F});
    }
    digest.add_all(numbers)
        .add_all(viewcells)
        .add_all(fronts_)
        .add_all(octree.focus)
        .add_all(octree.receivers);
    return digest.add(octree.depth.value_or(-1)).add(keep_levels.value_or(-1));
}

}  // namespace lamplight
