#pragma once

#include "engine/renderer.hpp"

namespace lamplight {

/// What a batch must know of its pictures beforehand, so that all its frames, crops and shards are treated
/// alike.
struct Metering {
    float exposure = 0;

    /// The brightness of the lit surfaces.
    float mid_tone() const;
};

/// The first of the scene's own frames, unless others are much brighter or darker. It does not depend on the
/// frames that are asked for, so all shards and resumed runs agree.
int choose_metered_frame(Renderer& renderer, const Scene& scene, ivec2 size);

/// From small blocks of pixels all over the frame.
Metering meter(const PosedFrame& frame, const RenderSettings& settings);

}  // namespace lamplight
