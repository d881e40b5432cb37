#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/digest.hpp"
#include "core/math.hpp"
#include "scene/animation.hpp"
#include "scene/photometry.hpp"
#include "scene/settings.hpp"
#include "scene/texture.hpp"

namespace lamplight {

enum class AlphaMode { opaque, mask, blend };

/// glTF's metallic-roughness model. Textures multiply their factors and use glTF's channels.
struct Material {
    std::string name;
    Color color{0.8F};
    float alpha = 1;
    float metallic = 0;
    float roughness = 1;
    float specular = 0;
    Color specular_color{1};
    float transmission = 0;
    float ior = 1.5F;
    bool thin = false;  ///< Transmitted light goes straight on, as through a pane, and is not refracted.
    Color emission{0};  ///< Nits.
    bool keyed_emission = false;  ///< It may shine in another frame.
    bool double_sided = false;
    int group = 0;  ///< Of its emission; an index into `Scene::groups`.
    /// Otherwise the coat dims the base by the angle of view alone, as in Cycles. The total is the same.
    bool reciprocal = true;
    bool unlit = false;  ///< The camera sees the base colour itself, which lights nothing.
    AlphaMode alpha_mode = AlphaMode::opaque;
    float alpha_cutoff = 0.5F;
    float normal_scale = 1;

    Texture color_texture;               ///< RGB and alpha.
    Texture alpha_texture;               ///< A; for formats that keep opacity in an image of its own.
    Texture metallic_roughness_texture;  ///< B and G.
    Texture specular_texture;            ///< A.
    Texture specular_color_texture;
    Texture transmission_texture;  ///< R.
    Texture emission_texture;
    Texture normal_texture;  ///< Tangent space; green points up the image.

    Texture roughness_texture;   ///< G; for formats that keep these two apart.
    Texture metallic_texture;    ///< B.
    Texture glossiness_texture;  ///< A; multiplies 1 - roughness.

    /// New ones go at the end, since a frame's recipe depends on the order.
    auto textures() const {
        return std::array{&color_texture,    &alpha_texture,          &metallic_roughness_texture,
                          &specular_texture, &specular_color_texture, &transmission_texture,
                          &emission_texture, &normal_texture,         &roughness_texture,
                          &metallic_texture, &glossiness_texture};
    }
};

struct Rigging;

/// Triangles of one material, counter-clockwise from the front. Indices are in range and values finite.
/// Each attribute is empty or has one value a position; a zero normal means "use the face's".
struct Primitive {
    std::vector<vec3> positions;
    std::vector<vec3> normals;
    std::vector<vec4> tangents;
    std::vector<vec4> colors;
    std::vector<std::vector<vec2>> uv_sets;
    std::vector<glm::uvec3> triangles;
    int material = 0;
    std::shared_ptr<const Rigging> rigging;  ///< Null if no skin or morph target can move its vertices.
};

struct Mesh {
    std::vector<Primitive> primitives;
};

/// A placed mesh: what users call an object.
struct Instance {
    std::string name;
    int mesh = 0;
    std::optional<int> material;  ///< Replaces the material of every primitive.
    dmat4 to_world{1};            ///< A mirroring transform keeps front faces in front, as in glTF.
    std::optional<int> group;     ///< Replaces that of its materials.
};

enum class LightType { rect, sphere, point, spot, sun, disk };

/// Such a light is a flat surface.
inline bool is_panel(LightType type) {
    return type == LightType::rect || type == LightType::disk;
}

/// A light that is not an emissive mesh, in world space.
struct Light {
    std::string name;
    LightType type = LightType::point;
    dvec3 position{0};
    vec3 direction{0, -1, 0};  ///< Unit; the way that the light travels.
    vec3 tangent{1, 0, 0};     ///< Unit, across `direction`; a rect's `size.x` runs along it.
    Color strength{1};         ///< Nits (panel, sphere), candela (point, spot) or lux (sun).
    vec2 size{1};
    float radius = 0;
    float inner_angle = 0;  ///< Radians from the axis; glTF's falloff lies between the two.
    float outer_angle = pi / 4;
    float range = infinity;  ///< KHR_lights_punctual's cut-off distance.
    float angle = 0;         ///< A sun's angular diameter, in radians.
    /// With one, `strength` holds at its peak, `direction` is its nadir and `tangent` its C0.
    std::shared_ptr<const Photometry> profile;
    bool visible = true;  ///< Otherwise the camera does not see it, and it casts no shadow.
    int group = 0;

    /// The share of `strength` that leaves in a unit direction, by the profile.
    float beam(const vec3& way) const;
};

struct Camera {
    std::string name;
    dmat4 to_world{1};  ///< Rigid. The camera looks along -Z, with +Y up.
    bool orthographic = false;
    float fov = pi / 4;           ///< Vertical, in radians.
    float half_height = 1;        ///< Of the orthographic view.
    std::optional<float> aspect;  ///< The model's wish; only a default for the image size.
    float near = 0;               ///< Camera rays see what lies between these depths.
    float far = infinity;
    float aperture = 0;  ///< The lens's diameter.
    float focus_distance = 1;
    float shutter = 0;  ///< Frames that it is open, centred on each.
    vec2 shift{0};      ///< Of the view, to the right and up, as a share of the image's longer side.
};

struct Background {
    Color radiance{0};  ///< Multiplies the image, if there is one.
    int image = -1;     ///< Equirectangular; its centre lies towards -Z and its top is +Y.
    float turn = 0;     ///< Radians about Y.
    int group = 0;
};

/// Places at which illuminance is wanted: one point, or a grid along the axes.
struct Sensor {
    std::string name;
    dvec3 first{0};
    dvec3 step{0};
    glm::ivec3 counts{1};
    vec3 normal{0, 1, 0};

    int size() const { return counts.x * counts.y * counts.z; }
    /// X runs fastest.
    glm::ivec3 cell(int index) const {
        return {index % counts.x, index / counts.x % counts.y, index / counts.x / counts.y};
    }
    dvec3 position(int index) const { return first + step * dvec3{cell(index)}; }
};

struct FrameRange {
    int first = 1;
    int last = 1;
};

/// A whole, validated scene. Its values are those of the first frame; `pose_at` gives any other.
struct Scene {
    std::filesystem::path file;
    Digest digest;                           ///< Of the content of every file that was read.
    std::set<std::filesystem::path> inputs;  ///< Every file that it reads or names.

    std::vector<Image> images;
    std::vector<Material> materials;
    std::vector<Mesh> meshes;
    std::vector<Instance> instances;
    std::vector<Light> lights;
    std::vector<Camera> cameras;  ///< At least one; the first is the default.
    Background background;
    std::vector<std::string> groups{"other"};  ///< Of lights.
    std::vector<Sensor> sensors;

    RenderSettings settings;
    std::vector<FrameRange> frames;  ///< Empty for a still.
    Animation animation;

    const Material& material_of(const Instance& instance, const Primitive& primitive) const {
        return materials[instance.material.value_or(primitive.material)];
    }
};

}  // namespace lamplight
