/// Conservative visibility from a moving point, in 3D, for use in a game loop. After Coorg and Teller,
/// "Temporally Coherent Conservative Visibility" (1996).
#pragma once

#include "lamplight/visibility/occlusion.hpp"

namespace lamplight::visibility {

struct ViewpointOptions {
    /// How many convex polygons, of those that look largest from the eye, serve as occluders.
    std::size_t occluders = 128;
};

/// Keeps the set of objects that no single occluder hides, in all directions from the eye.
class MovingViewpoint {
public:
    /// Occluders are made of the `faces` that block. `objects` are the bounds of what is to be culled.
    /// Until the first move, nothing is hidden.
    MovingViewpoint(std::span<const Face> faces, std::span<const Box> objects,
                    const ViewpointOptions& options = {});
    MovingViewpoint(MovingViewpoint&& other) noexcept;
    MovingViewpoint& operator=(MovingViewpoint&& other) noexcept;
    ~MovingViewpoint();

    /// Redoes only what a plane that the eye may have crossed changes. A jump of any length is allowed.
    void move_to(const glm::vec3& eye);
    /// Forgets the path so far, and computes the set afresh with `occluders`, as `occluders()` gave them.
    void restart(const glm::vec3& eye, std::span<const std::uint32_t> occluders);

    /// Indices into `objects`, in rising order.
    const std::vector<std::uint32_t>& visible() const;
    /// For what is not among the objects, such as something that moves.
    bool hides(const Box& box) const;
    std::vector<std::uint32_t> occluders() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace lamplight::visibility
