#include "guiding/light_field.hpp"

namespace lamplight {
namespace {

bool is_sound(const LightField& field) {
    const auto fits = [](LightField::Range range, std::size_t size) {
        return std::size_t{range.first} + range.count <= size;
    };
    return field.tree.is_sound(field.cells.size()) &&
           std::ranges::all_of(field.cells, [&](const LightField::Cell& cell) {
               return fits(cell.factors, field.factors.size()) && fits(cell.patches, field.patches.size()) &&
                      cell.patches.count <= LobeMixture::most_groups &&
                      fits(cell.shortlist, field.shortlists.size()) &&
                      (cell.shortlist.count == 0 ||
                       field.shortlist_of(cell).back().factors.group == LightFactors::others) &&
                      (cell.factors.count == 0 ||
                       field.factors_of(cell).back().group == LightFactors::others);
           });
}

/// Version 2 has no shortlists, and its cells end before theirs.
std::vector<LightField::Cell> read_cells_of_version_2(ByteReader& in) {
    const auto stored = in.array<std::array<std::byte, offsetof(LightField::Cell, shortlist)>>();
    std::vector<LightField::Cell> cells(stored.size());
    for (std::size_t i = 0; i < cells.size(); ++i)
        std::ranges::copy(stored[i], std::as_writable_bytes(std::span{cells}.subspan(i)).begin());
    return cells;
}

}  // namespace

std::size_t LightField::bytes() const {
    return std::span{tree.nodes}.size_bytes() + std::span{cells}.size_bytes() +
           std::span{factors}.size_bytes() + std::span{patches}.size_bytes() +
           std::span{shortlists}.size_bytes();
}

ByteWriter LightField::to_bytes() const {
    ByteWriter out;
    out.value(version);
    out.value(static_cast<std::uint32_t>(guides));
    out.value(black_level);
    out.array(tree.nodes);
    out.array(cells);
    out.array(factors);
    out.array(patches);
    out.array(shortlists);
    return out;
}

std::optional<LightField> LightField::from_bytes(std::span<const std::byte> bytes) try {
    ByteReader in{bytes};
    const auto stored = in.value<std::uint32_t>();
    if (stored != 2 && stored != version) return std::nullopt;
    LightField field{
        in.value<std::uint32_t>() != 0,   in.value<float>(),
        {in.array<SurfaceCells::Node>()}, stored == 2 ? read_cells_of_version_2(in) : in.array<Cell>(),
        in.array<LightFactors>(),         in.array<PatchGroup>()};
    if (stored > 2) field.shortlists = in.array<ShortlistEntry>();
    if (!in.bytes.empty() || !is_sound(field)) return std::nullopt;
    return field;
} catch (const std::invalid_argument&) {
    return std::nullopt;
}

}  // namespace lamplight
