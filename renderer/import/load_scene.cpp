#include "import/load_scene.hpp"

#include <fmt/core.h>

#include "import/model.hpp"
#include "import/paths.hpp"
#include "import/simplify.hpp"
#include "import/text.hpp"
#include "import/yaml/scene_file.hpp"
#include "scene/pose.hpp"

namespace lamplight {
namespace {

using Bounds = BasicBox<3, double>;

Stated read_file(Importer& importer, const std::filesystem::path& file) {
    const std::string extension = extension_of(file);
    if (extension == ".yaml" || extension == ".yml") return yaml::read_scene_file(importer, file);
    if (!is_model_file(file)) {
        throw InputError{file.string() + ": " +
                         how_to_convert(file).value_or(
                             "not a scene or a model; give a .yaml, .glb, .gltf, .obj or .ply file")};
    }
    place_model(importer, read_model(importer, file), {}, file.string());
    return {.bare_model = true};
}

void check_place(const Scene& scene, const std::string& name, const dvec3& place) {
    if (glm::all(glm::lessThanEqual(glm::abs(place), dvec3{limits::magnitude}))) return;
    throw InputError{fmt::format("{}: {} lies over {:g} m from the origin; check its scale and position",
                                 scene.file.string(), quote(name), limits::magnitude)};
}

/// Checks what shows only once the transforms are multiplied out. Returns the bounds of the objects.
Bounds check_pose(const Scene& scene, const Pose& pose, const std::vector<Bounds>& meshes) {
    Bounds bounds;
    for (std::size_t i = 0; i < scene.instances.size(); ++i) {
        Bounds local = meshes[scene.instances[i].mesh];
        if (const auto deformation = pose.deformations.find(i); deformation != pose.deformations.end()) {
            local = {};
            for (const Primitive& primitive : scene.meshes[scene.instances[i].mesh].primitives) {
                const Box box = deformed_bounds(*primitive.rigging, deformation->second);
                local.extend({box.min, box.max});
            }
        }
        for (int corner = 0; corner < 8; ++corner) {
            const dvec3 place = pose.instances[i] * dvec4{local.corner(corner), 1};
            check_place(scene, scene.instances[i].name, place);
            bounds.extend(place);
        }
    }
    for (const Light& light : pose.lights) check_place(scene, light.name, light.position);
    for (const Camera& camera : pose.cameras) check_place(scene, camera.name, camera.to_world[3]);
    return bounds;
}

/// Tracks multiply, so the farthest place may lie between keys. A long animation of a large scene is checked
/// at the keys where some track is greatest, and at as many other frames as are cheap.
std::set<int> frames_to_check(const Scene& scene) {
    constexpr std::size_t posed_nodes = 200'000;
    std::set<int> frames;
    if (scene.animation.tracks.empty()) return frames;
    const auto [first, last] = find_motion(scene).keyed;
    const auto add = [&, first = first, last = last](double frame) {
        frames.insert(static_cast<int>(std::clamp<double>(frame, first, last)));
    };
    for (const Track& track : scene.animation.tracks) {
        const Key& greatest =
            *std::ranges::max_element(track.keys, {}, [](const Key& key) { return glm::length(key.value); });
        // Smaller values would have to meet others to pass the limit, which the even steps look for.
        if (glm::length(greatest.value) < 1000) continue;
        add(std::floor(greatest.frame));
        add(std::ceil(greatest.frame));
    }
    const std::size_t steps = std::clamp<std::size_t>(
        posed_nodes / (scene.animation.nodes.size() + scene.instances.size() + scene.lights.size() + 1), 1,
        last - first + 1);
    for (std::size_t step = 0; step <= steps; ++step)
        add(first + std::round(static_cast<double>(step) * (last - first) / static_cast<double>(steps)));
    return frames;
}

std::vector<Bounds> mesh_bounds(const Scene& scene) {
    std::vector<Bounds> bounds(scene.meshes.size());
    for (std::size_t i = 0; i < bounds.size(); ++i) {
        for (const Primitive& primitive : scene.meshes[i].primitives) {
            vec3 least{infinity};
            vec3 greatest{-infinity};
            for (const glm::uvec3& t : primitive.triangles) {
                const std::vector<vec3>& p = primitive.positions;
                least = glm::min(least, glm::min(p[t.x], glm::min(p[t.y], p[t.z])));
                greatest = glm::max(greatest, glm::max(p[t.x], glm::max(p[t.y], p[t.z])));
            }
            bounds[i].extend(Bounds{least, greatest});
        }
    }
    return bounds;
}

void check_triangle_count(Importer& importer) {
    const Scene& scene = importer.scene;
    std::uint64_t count = 0;
    for (const Instance& instance : scene.instances) {
        const std::vector<Primitive>& primitives = scene.meshes[instance.mesh].primitives;
        importer.reserve(primitives.size(), sizeof(dmat4), scene.file.string());
        for (const Primitive& primitive : primitives) count += primitive.triangles.size();
    }
    if (count == 0) importer.warn(scene.file.string() + ": the scene has no surfaces");
    if (count <= limits::placed_triangles) return;
    throw InputError{fmt::format("{}: its objects add up to {} triangles, over the limit of {}; place fewer",
                                 scene.file.string(), count, limits::placed_triangles)};
}

void check_wish(Scene& scene, const Importer::Wish& wish, std::string_view kind) {
    if (wish.name.empty()) return;
    if (!wish.granted)
        throw InputError{
            fmt::format("--{0}: no model of {1} has the {0} {2}; `info` names those that are not used", kind,
                        scene.file.string(), quote(wish.name))};
    scene.digest.add_all(kind).add_all(wish.name);
}

void load(Importer& importer, const std::filesystem::path& file, const LoadOptions& options) {
    importer.clip.name = options.clip;
    importer.variant.name = options.variant;
    Scene& scene = importer.scene;
    scene.file = file;
    Stated stated = read_file(importer, file);
    check_wish(scene, importer.clip, "clip");
    check_wish(scene, importer.variant, "variant");
    name_cameras_apart(scene.cameras);
    stated.camera = options.camera;
    stated.background = stated.background || !options.adds_sky;
    if (options.size) scene.settings.stated.insert("size");
    scene.settings.size = options.size.value_or(scene.settings.size);
    check_triangle_count(importer);
    bake_still_deformations(importer);
    drop_needless_alpha(scene);
    drop_needless_attributes(scene);

    const std::vector<Bounds> meshes = mesh_bounds(scene);
    const std::vector<FrameRange> frames = own_frames(scene);
    const int first = frames.front().first;
    Pose pose = pose_at(scene, first);
    Bounds bounds = check_pose(scene, pose, meshes);
    for (const int frame : frames_to_check(scene)) {
        const Bounds moved = check_pose(scene, pose_at(scene, frame), meshes);
        if (frame >= first && frame <= frames.back().last && !moved.empty()) bounds.extend(moved);
    }
    if (!scene.animation.tracks.empty())
        bounds.extend(check_pose(scene, pose_at(scene, frames.back().last), meshes));
    add_defaults(importer, stated, pose, bounds);

    pose = pose_at(scene, first);
    for (std::size_t i = 0; i < scene.instances.size(); ++i) scene.instances[i].to_world = pose.instances[i];
    scene.lights = std::move(pose.lights);
    scene.cameras = std::move(pose.cameras);
    if (scene.animation.tracks.empty()) scene.animation = {};
}

}  // namespace

Scene load_scene(const std::filesystem::path& file, const Log& log, const LoadOptions& options) {
    Importer importer{log};
    try {
        load(importer, file, options);
    } catch (const InputError&) {
        // They may explain it.
        importer.tell_warnings();
        throw;
    } catch (const std::bad_alloc&) {
        throw InputError{file.string() +
                         ": the scene does not fit in memory; check its counts and image sizes"};
    }
    importer.tell_warnings();
    return std::move(importer.scene);
}

}  // namespace lamplight
