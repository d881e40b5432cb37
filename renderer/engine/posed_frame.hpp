#pragma once

#include "core/control.hpp"
#include "geometry/camera_rays.hpp"
#include "integrators/context.hpp"

namespace lamplight {

class IrradianceCache;
class RecordCache;

/// One frame with its pre-passes done: all that is needed to take samples of it. It refers to its renderer.
struct PosedFrame {
    RenderContext context;
    CameraRays camera;
    std::uint64_t seed;
    const Control& control;
    const IrradianceCache* cache = nullptr;
    RecordCache* records = nullptr;  ///< Only with a cache.
};

}  // namespace lamplight
