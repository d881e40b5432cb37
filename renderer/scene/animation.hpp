#pragma once

#include <array>
#include <functional>
#include <map>
#include <vector>

#include "scene/track.hpp"

namespace lamplight {

/// A value that is either fixed or follows a track.
struct Channel {
    dvec4 value{0};
    int track = -1;   ///< Index into `Animation::tracks`.
    double unit = 1;  ///< Multiplies the track.

    bool keyed() const { return track >= 0; }
    Channel scaled(double factor) const { return {value * factor, track, unit * factor}; }
};

/// A transform in a hierarchy: `matrix` first, then scale, rotation and translation, then the parent's.
struct Node {
    int parent = -1;  ///< Always an earlier node.
    dmat4 matrix{1};
    Channel scale{dvec4{1}};
    Channel rotation{{0, 0, 0, 1}};  ///< A quaternion or, if `euler`, degrees about X, then Y, then Z.
    Channel translation;
    bool euler = false;
    Channel visible{dvec4{1}};  ///< Zero hides the objects and lights of this node and of all below it.
    bool starts_model = false;  ///< Its parent places the whole model.
};

/// A light's values in the space of its node, or of the world if `node` is negative. Angles are degrees.
struct LightRig {
    int node = -1;
    Channel position;
    Channel direction{{0, -1, 0, 0}};
    Channel up;  ///< A rect's second side leans towards it. Zero picks one.
    Channel strength{dvec4{1}};
    Channel color{dvec4{1}};
    Channel gain{dvec4{1}};  ///< One number, which multiplies both.
    Channel size{dvec4{1}};
    Channel radius;
    Channel inner_angle;
    Channel outer_angle{dvec4{45}};
    Channel range;  ///< Zero for none.
    Channel angle;
    bool in_candela = false;  ///< The strength of a panel or a sphere is that of its whole area.
};

/// A camera's values, likewise.
struct CameraRig {
    int node = -1;
    Channel position;
    Channel look_at{{0, 0, -1, 0}};
    Channel up{{0, 1, 0, 0}};
    Channel fov{dvec4{40}};
    Channel height{dvec4{2}};  ///< Of the orthographic view.
    Channel near;
    Channel far;  ///< Zero for none.
    Channel aperture;
    Channel focus_distance;  ///< Zero for that of `look_at`.
    Channel shift;
};

/// The skin and the morph weights of one instance.
struct Deformer {
    struct Joint {
        int node = 0;
        dmat4 inverse_bind{1};
    };

    std::vector<Joint> joints;  ///< If there are any, they and `root` alone place the instance.
    int root = -1;              ///< The node that the model hangs from.
    std::vector<Channel> weights;
};

struct Material;

/// Keyed values of a material.
struct MaterialRig {
    using Values = std::array<dvec4, 3>;

    int material = 0;
    std::array<Channel, 3> channels;
    std::function<void(Material&, const Values&)> apply;
};

/// Everything that changes from frame to frame. Empty in a scene where nothing does.
struct Animation {
    std::vector<Track> tracks;
    std::vector<Node> nodes;
    // Parallel to the scene's instances, lights and cameras.
    std::vector<int> instance_nodes;
    std::vector<LightRig> lights;
    std::vector<CameraRig> cameras;
    std::map<std::size_t, Deformer> deformers;  ///< By instance.
    std::vector<MaterialRig> materials;

    /// Keeps `track` only if its value ever changes: exporters key still objects too.
    Channel add(Track track) {
        if (track.constant()) return {track.keys[0].value};
        tracks.push_back(std::move(track));
        return {tracks.back().keys[0].value, static_cast<int>(tracks.size()) - 1};
    }
    /// `offset` is a time within the frame's shutter. A value that jumps keeps that of the frame itself, or
    /// else motion blur would draw it all along the way.
    dvec4 at(const Channel& channel, double frame, double offset = 0) const {
        if (!channel.keyed()) return channel.value;
        const Track& track = tracks[channel.track];
        return channel.unit * track.at(track.interpolation == Interpolation::step ? frame : frame + offset);
    }
};

}  // namespace lamplight
