#pragma once

#include <cstdint>

/// What a scene may ask for. Each limit lies far above real use; docs/limits.md lists them for users.
namespace lamplight::limits {

inline constexpr std::uint64_t file_bytes = 16ULL << 30;
inline constexpr std::uint64_t scene_file_bytes = 64ULL << 20;
inline constexpr int nesting = 64;
/// Values in a scene file, counting each alias as a copy.
inline constexpr std::uint64_t yaml_values = 4'000'000;

/// Compression and reuse let a small file describe a huge scene. Its memory is held to a fixed allowance
/// plus a multiple of the bytes read, so that a damaged count fails at once.
inline constexpr std::uint64_t memory_allowance = 2ULL << 30;
inline constexpr std::uint64_t memory_per_byte_read = 200;

inline constexpr std::uint64_t placed_triangles = 2'000'000'000;
/// Of a glTF accessor without a buffer view, whose count no data vouches for.
inline constexpr std::size_t unbacked_elements = 1 << 24;
/// Of decoded to compressed bytes. The codec itself cannot pass 64.
inline constexpr std::uint64_t meshopt_ratio = 128;
/// Ear clipping takes quadratic time.
inline constexpr std::size_t concave_corners = 10'000;
inline constexpr int uv_sets = 8;
inline constexpr int joint_sets = 8;  ///< Of four joints a vertex each.
inline constexpr std::uint64_t profile_bytes = 64ULL << 20;
inline constexpr std::size_t profile_values = 4'000'000;
inline constexpr std::size_t light_groups = 64;
inline constexpr std::size_t sensors = 10'000'000;
inline constexpr int image_side = 32'768;
inline constexpr std::int64_t image_pixels = 1LL << 28;
inline constexpr int samples_per_pixel = 1 << 24;
inline constexpr int bounces = 1024;

/// For coordinates and strengths: their squares and products must still fit a float.
inline constexpr double magnitude = 1e12;

}  // namespace lamplight::limits
