#include "scene/mip_levels.hpp"

#include <random>
#include <span>

#include "scene/texel_fetch.hpp"

namespace lamplight {
namespace {

/// What a texel gives to the one or two of the next level that it overlaps, along one axis.
struct MipShare {
    int target;
    float first;
    float second;
    bool completes;  ///< No later texel overlaps `target`.
};

MipShare mip_share(std::int64_t index, std::int64_t from, std::int64_t to) {
    // A fine texel is `to` long, and a coarse one `from`.
    const std::int64_t target = index * to / from;
    const std::int64_t room = (target + 1) * from - index * to;
    const auto part = [&](std::int64_t length) {
        return static_cast<float>(length) / static_cast<float>(from);
    };
    return {static_cast<int>(target), part(std::min(room, to)), part(to - std::min(room, to)), room <= to};
}

/// Takes the rows of one level in turn, and gives those of the next. Only rows are held, so a level that is
/// not kept takes no memory.
class RowHalver {
public:
    explicit RowHalver(ivec2 from)
        : from_{from}, to_{mip_size(from, 1)}, across_(to_.x + 1), sums_(to_.x), finished_(to_.x) {
        for (int x = 0; x < from.x && from.x % 2 != 0; ++x) shares_.push_back(mip_share(x, from.x, to_.x));
    }

    /// Empty unless a row has become complete.
    std::span<const Texel> add(std::span<const Texel> row) {
        halve(row);
        const MipShare share = mip_share(rows_++, from_.y, to_.y);
        if (!share.completes) {
            for (int x = 0; x < to_.x; ++x) sums_[x] += share.first * across_[x];
            return {};
        }
        for (int x = 0; x < to_.x; ++x) {
            finished_[x] = sums_[x] + share.first * across_[x];
            sums_[x] = share.second * across_[x];
        }
        return finished_;
    }

private:
    void halve(std::span<const Texel> row) {
        if (shares_.empty()) {
            for (std::size_t x = 0; 2 * x < row.size(); ++x)
                across_[x] = 0.5F * (row[2 * x] + row[2 * x + 1]);
            return;
        }
        std::ranges::fill(across_, Texel{});
        for (std::size_t x = 0; x < row.size(); ++x) {
            across_[shares_[x].target] += shares_[x].first * row[x];
            across_[shares_[x].target + 1] += shares_[x].second * row[x];
        }
    }

    ivec2 from_;
    ivec2 to_;
    int rows_ = 0;
    std::vector<MipShare> shares_;  ///< By column; empty where they simply pair up.
    std::vector<Texel> across_;
    std::vector<Texel> sums_;
    std::vector<Texel> finished_;
};

template <typename T>
void append_row(std::span<const Texel> row, const Image& level, std::vector<T>& values) {
    const auto encode = [](float value) {
        // NOLINTNEXTLINE(bugprone-incorrect-roundings): it is never negative, and `lround` is slow.
        return std::is_integral_v<T> ? static_cast<T>(value * 65535 + 0.5F) : static_cast<T>(value);
    };
    values.reserve(static_cast<std::size_t>(level.size.x) * level.size.y * level.channels);
    values.resize(values.size() + row.size() * level.channels);
    auto next = values.end() - std::ssize(row) * level.channels;
    for (const Texel& value : row) {
        for (int c = 0; c < (level.channels > 2 ? 3 : 1); ++c) *next++ = encode(value[c]);
        if (level.has_alpha()) *next++ = encode(value[3]);
    }
}

void append_row(std::span<const Texel> row, bool as_floats, Image& level) {
    as_floats ? append_row(row, level, level.floats) : append_row(row, level, level.shorts);
}

Image picked_level(const Image& image, int index) {
    Image level{.size = mip_size(image.size, index), .channels = image.channels};
    std::minstd_rand jitter;
    const auto pick = [&](int at, int axis) {
        // At random, since a lattice could beat with the texture's own.
        return static_cast<int>((std::int64_t{at} * image.size[axis] + jitter() % image.size[axis]) /
                                level.size[axis]);
    };
    std::vector<Texel> row(level.size.x);
    for (int y = 0; y < level.size.y; ++y) {
        with_texel_fetch(image, false, [&](auto fetch) {
            for (int x = 0; x < level.size.x; ++x) {
                const int column = pick(x, 0);
                row[x] = fetch(column, pick(y, 1));
            }
        });
        append_row(row, !image.floats.empty(), level);
    }
    return level;
}

}  // namespace

std::vector<Image> make_mip_levels(const Image& image, Reduction reduction, int first) {
    if (reduction == Reduction::pick) {
        std::vector<Image> levels;
        for (int level = first; level <= last_mip_level(image.size); ++level)
            levels.push_back(picked_level(image, level));
        return levels;
    }
    std::vector<RowHalver> halvers;
    std::vector<Image> levels;
    for (int level = 1; level <= last_mip_level(image.size); ++level) {
        halvers.emplace_back(mip_size(image.size, level - 1));
        if (level >= first)
            levels.push_back({.size = mip_size(image.size, level), .channels = image.channels});
    }
    std::vector<Texel> source(image.size.x);
    for (int y = 0; y < image.size.y; ++y) {
        with_texel_fetch(image, reduction == Reduction::srgb_mean, [&](auto fetch) {
            for (int x = 0; x < image.size.x; ++x) source[x] = fetch(x, y);
        });
        std::span<const Texel> row = source;
        for (int level = 1; level <= std::ssize(halvers); ++level) {
            row = halvers[level - 1].add(row);
            if (row.empty()) break;
            if (level < first) continue;
            append_row(row, !image.floats.empty(), levels[level - first]);
        }
    }
    return levels;
}

}  // namespace lamplight
