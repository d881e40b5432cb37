/// The irradiance cache on disk, in the machine's byte order: the version, then the arrays of the surfels and
/// of what was gathered, and last each surfel's links. An array is its length and its items.
#pragma once

#include "core/byte_stream.hpp"
#include "irradiance/gathering.hpp"

namespace lamplight {

inline constexpr std::uint32_t stored_surfels_version = 1;

ByteWriter write_surfels(const PlacedSurfels& placed, const Gathering& gathering);
/// False unless the bytes are sound, and for so many light groups.
bool read_surfels(std::span<const std::byte> bytes, std::size_t groups, PlacedSurfels& placed,
                  Gathering& gathering);

}  // namespace lamplight
