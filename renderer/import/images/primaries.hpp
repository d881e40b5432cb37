#pragma once

#include <array>
#include <optional>

#include "core/math.hpp"

namespace lamplight {

/// The CIE x and y of red, green, blue and white.
using Primaries = std::array<float, 8>;

inline constexpr Primaries rec709_primaries{0.64F, 0.33F, 0.3F, 0.6F, 0.15F, 0.06F, 0.3127F, 0.329F};
inline constexpr Primaries xyz_primaries{1, 0, 0, 1, 0, 0, 1.0F / 3, 1.0F / 3};

/// With Bradford's adaptation of the white point. The identity for primaries that span no space, which some
/// programs write where they know none.
glm::mat3 to_rec709(const Primaries& primaries);

}  // namespace lamplight
