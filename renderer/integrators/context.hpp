#pragma once

#include <atomic>

#include "culling/light_culling.hpp"
#include "guiding/light_field.hpp"

namespace lamplight {

/// What every path of a frame reads.
struct RenderContext {
    const World& world;
    const LightSet& lights;
    const RenderSettings& settings;
    const LightCulling* culling = nullptr;  ///< Null when it is off.
    const LightField* field = nullptr;      ///< Null if nothing has been learned.
    /// For rays that run close together.
    Traversal coherent = Traversal::packets;
    bool audit = false;                       ///< As in `RendererOptions`.
    const std::atomic<bool>* stop = nullptr;  ///< As in `Control`.
};

}  // namespace lamplight
