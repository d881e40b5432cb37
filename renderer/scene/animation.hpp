#pragma once

namespace lamplight {

/// Everything that changes from frame to frame.
struct Animation {};

}  // namespace lamplight
