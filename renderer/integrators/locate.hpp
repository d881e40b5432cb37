#pragma once

#include "integrators/context.hpp"
#include "integrators/wave.hpp"

namespace lamplight {

/// Tells each vertex what the pre-passes know of its place: the lights that the proof leaves, and the cell of
/// the light field.
class Locate {
public:
    explicit Locate(const RenderContext& context) : context_{context} {}
    void operator()(Wave& wave);

private:
    void find_lists(const LightCulling& culling, std::span<Vertex> vertices);
    void find_cells(const LightField& field, std::span<Vertex> vertices);

    const RenderContext& context_;
    std::vector<vec3> origins_;
    std::vector<std::uint32_t> found_;
    std::vector<std::uint32_t> queries_;  ///< By vertex.
};

}  // namespace lamplight
