#pragma once

#include <vector>

#include "scene/track.hpp"

namespace lamplight {

/// A value that is either fixed or follows a track.
struct Channel {
    dvec4 value{0};
    int track = -1;  ///< Index into `Animation::tracks`.

    bool keyed() const { return track >= 0; }
};

/// A transform in a hierarchy: `matrix` first, then scale, rotation and translation, then the parent's.
struct Node {
    int parent = -1;  ///< Always an earlier node.
    dmat4 matrix{1};
    Channel scale{dvec4{1}};
    Channel rotation{{0, 0, 0, 1}};  ///< A quaternion or, if `euler`, degrees about X, then Y, then Z.
    Channel translation;
    bool euler = false;
};

/// A light's values in the space of its node, or of the world if `node` is negative. Angles are degrees.
struct LightRig {
    int node = -1;
    Channel position;
    Channel direction{{0, -1, 0, 0}};
    Channel up;  ///< A rect's second side leans towards it. Zero picks one.
    Channel strength{dvec4{1}};
    Channel color{dvec4{1}};
    Channel size{dvec4{1}};
    Channel radius;
    Channel inner_angle;
    Channel outer_angle{dvec4{45}};
};

/// A camera's values, likewise.
struct CameraRig {
    int node = -1;
    Channel position;
    Channel look_at{{0, 0, -1, 0}};
    Channel up{{0, 1, 0, 0}};
    Channel fov{dvec4{40}};
    Channel height{dvec4{2}};  ///< Of the orthographic view.
};

/// Everything that changes from frame to frame. Empty in a scene where nothing does.
struct Animation {
    std::vector<Track> tracks;
    std::vector<Node> nodes;
    // Parallel to the scene's instances, lights and cameras.
    std::vector<int> instance_nodes;
    std::vector<LightRig> lights;
    std::vector<CameraRig> cameras;

    /// Keeps `track` only if its value ever changes: exporters key still objects too.
    Channel add(Track track) {
        if (track.constant()) return {track.keys[0].value};
        tracks.push_back(std::move(track));
        return {tracks.back().keys[0].value, static_cast<int>(tracks.size()) - 1};
    }
    dvec4 at(const Channel& channel, double frame) const {
        return channel.keyed() ? tracks[channel.track].at(frame) : channel.value;
    }
};

}  // namespace lamplight
