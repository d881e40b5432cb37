#pragma once

#include <optional>

#include "core/byte_stream.hpp"
#include "guiding/lobe_mixture.hpp"
#include "guiding/surface_cells.hpp"

namespace lamplight {

/// What the weights of a group of eight lights are multiplied by. No factor is 0: only the proof may say
/// that.
struct LightFactors {
    static constexpr std::uint8_t steps = 64;  ///< Of a root, up to 1.
    /// Ends a list, and stands for the groups that are not on it.
    static constexpr std::uint32_t others = ~std::uint32_t{0};

    std::uint32_t group = others;
    std::array<std::uint8_t, 8> roots{steps, steps, steps, steps, steps, steps, steps, steps};

    void set(unsigned lane, float factor) {
        roots[lane] = static_cast<std::uint8_t>(std::clamp(steps * std::sqrt(factor) + 0.5F, 1.0F, 255.0F));
    }
    [[gnu::always_inline]] simd::Float8 values() const {
        const simd::Mask8 whole{roots[0], roots[1], roots[2], roots[3],
                                roots[4], roots[5], roots[6], roots[7]};
        const simd::Float8 root = __builtin_convertvector(whole, simd::Float8) * (1.0F / steps);
        return root * root;
    }
};

/// A group of lights that matters to a cell.
struct ShortlistEntry {
    LightFactors factors;
    float share = 0;  ///< How often it is weighed, if one group is. Never 0.
};

/// What a pre-pass has learned about the light where paths go. It steers sampling, and changes no expected
/// value.
struct LightField {
    /// Of the layout on disk.
    static constexpr std::uint32_t version = 3;

    struct Range {
        std::uint32_t first = 0;
        std::uint32_t count = 0;
    };
    struct Cell {
        vec3 center{0};
        float reach_squared = -1;  ///< Farther out, nothing is known.
        Range factors;
        Range patches;
        float indirect = 0;  ///< About the irradiance that bounce rays find.
        float unguided = 0;  ///< The part of it that is not from the patches.
        Range shortlist;
        float weight = 0;  ///< Of all the lights, at a typical point.

        bool knows(const vec3& point) const {
            return glm::dot(point - center, point - center) <= reach_squared;
        }
    };

    const Cell* find(const vec3& point, const vec3& normal) const {
        const Cell& cell = cells[tree.find(point, normal)];
        return cell.knows(point) ? &cell : nullptr;
    }
    /// In rising order of group, ending with `LightFactors::others`.
    std::span<const LightFactors> factors_of(const Cell& cell) const {
        return {factors.data() + cell.factors.first, cell.factors.count};
    }
    /// Likewise. It is empty in a field of version 2.
    std::span<const ShortlistEntry> shortlist_of(const Cell& cell) const {
        return {shortlists.data() + cell.shortlist.first, cell.shortlist.count};
    }
    /// Those that matter most come first.
    std::span<const PatchGroup> patches_of(const Cell& cell) const {
        return {patches.data() + cell.patches.first, cell.patches.count};
    }

    std::size_t bytes() const;
    /// The version, then the members.
    ByteWriter to_bytes() const;
    /// Of version 2 or later. Empty unless the bytes are sound.
    static std::optional<LightField> from_bytes(std::span<const std::byte> bytes);

    bool guides = false;    ///< Otherwise it holds only the factors.
    float black_level = 0;  ///< Noise in a darker pixel matters no more than in one of this radiance.
    SurfaceCells tree;
    std::vector<Cell> cells;
    std::vector<LightFactors> factors;
    std::vector<PatchGroup> patches;
    std::vector<ShortlistEntry> shortlists;
};

}  // namespace lamplight
