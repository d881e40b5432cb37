#include "lights/emission_map.hpp"

#include <queue>

#include <tbb/parallel_for_each.h>

#include "sampling/sobol.hpp"
#include "sampling/warp.hpp"

namespace lamplight {
namespace {

constexpr int most_cells = 1024;
/// Splitting stops once sampling would have no more than this standard deviation, relative to the mean.
constexpr double tolerated_deviation = 0.6;
constexpr std::size_t splits_a_primitive = 1 << 17;
/// The most that nearness favours one half over the other.
constexpr float greatest_odds = 16;

using Triangle = std::array<vec2, 3>;
constexpr Triangle whole{vec2{0, 0}, vec2{1, 0}, vec2{0, 1}};

template <typename Point>
std::array<Point, 3> half(std::array<Point, 3> corners, int edge, bool second) {
    const int next = (edge + 1) % 3;
    corners[second ? edge : next] = (corners[edge] + corners[next]) / 2.0F;
    return corners;
}

/// From the viewer, whom the corners are relative to. A large piece counts as a little farther than its
/// centroid.
float squared_distance(const Corners& c) {
    const vec3 sum = c[0] + c[1] + c[2];
    return (glm::dot(sum, sum) + glm::dot(c[0], c[0]) + glm::dot(c[1], c[1]) + glm::dot(c[2], c[2])) / 12;
}

/// The integral from 0 to some place on a wrapped axis, as a weighted sum of entries of the table.
using Terms = std::array<std::pair<int, double>, 3>;

Terms terms_up_to(double x, int size, Wrap wrap) {
    double wholes = 0;
    double sign = 1;
    if (wrap != Wrap::clamp) {
        wholes = std::floor(x / size);
        x -= wholes * size;
        if (wrap == Wrap::mirror && std::fmod(wholes, 2) != 0)
            std::tie(wholes, x, sign) = std::tuple{wholes + 1, size - x, -1.0};
    }
    // Beyond a clamped edge, this extends the last cell.
    const auto cell = static_cast<int>(std::clamp(x, 0.0, size - 1.0));
    return {{{size, wholes}, {cell, sign * (cell + 1 - x)}, {cell + 1, sign * (x - cell)}}};
}

}  // namespace

BrightnessIntegral::BrightnessIntegral(const Image& image, bool srgb)
    : size_{glm::min(image.size, most_cells)},
      reach_{size_ == image.size ? 0.5F : 1},
      sums_(static_cast<std::size_t>(size_.x + 1) * (size_.y + 1), glm::dvec2{0}) {
    const int stride = size_.x + 1;
    const double share =
        static_cast<double>(size_.x * size_.y) / (static_cast<double>(image.size.x) * image.size.y);
    const std::shared_ptr<const Image> texels = borrow_texels(image);
    for (ivec2 p{0}; p.y < image.size.y; ++p.y) {
        for (p.x = 0; p.x < image.size.x; ++p.x) {
            const double value = lamplight::mean(texel(*texels, p, srgb));
            const ivec2 cell = p * size_ / image.size + 1;
            sums_[cell.y * stride + cell.x] += share * glm::dvec2{value, value * value};
        }
    }
    for (int y = 1; y <= size_.y; ++y) {
        glm::dvec2 row{0};
        for (int x = 1; x <= size_.x; ++x)
            sums_[y * stride + x] = sums_[(y - 1) * stride + x] + (row += sums_[y * stride + x]);
    }
}

glm::dvec2 BrightnessIntegral::mean(const BasicBox<2, float>& area, const Texture& texture) const {
    const BasicBox<2, double> box = BasicBox<2, double>{area.min * cells(), area.max * cells()}.grown(reach_);
    if (!std::isfinite(box.size().x * box.size().y)) return glm::dvec2{1};
    glm::dvec2 sum{0};
    for (int corner = 0; corner < 4; ++corner) {
        const Terms columns = terms_up_to(box.corner(corner).x, size_.x, texture.wrap_u);
        for (const auto& [y, row_weight] : terms_up_to(box.corner(corner).y, size_.y, texture.wrap_v)) {
            for (const auto& [x, weight] : columns)
                sum += (corner % 3 == 0 ? weight : -weight) * row_weight * sums_[y * (size_.x + 1) + x];
        }
    }
    // Differences of large sums leave a little rounding where the texture is black.
    sum /= std::max(box.size().x * box.size().y, 1.0);
    return sum.x > 1e-13 * sums_.back().x ? glm::max(sum, {0, sum.x * sum.x}) : glm::dvec2{0};
}

BrightnessIntegrals integrate_emission(const Scene& scene, std::span<const Part* const> parts) {
    BrightnessIntegrals integrals;
    std::vector<const Texture*> textures;
    for (const Part* part : parts) {
        const Texture& texture = part->material->emission_texture;
        if (texture && integrals.try_emplace(&scene.images[texture.image]).second)
            textures.push_back(&texture);
    }
    tbb::parallel_for_each(textures, [&](const Texture* texture) {
        const Image& image = scene.images[texture->image];
        integrals.at(&image) = std::make_unique<BrightnessIntegral>(image, texture->srgb);
    });
    return integrals;
}

EmissionMap::EmissionMap(const Scene& scene, const Part& part, const BrightnessIntegrals& integrals)
    : nodes_(part.primitive->triangles.size()), brightness_(nodes_.size()) {
    const Primitive& primitive = *part.primitive;
    const Texture& texture = part.material->emission_texture;
    const BrightnessIntegral& integral = *integrals.at(&scene.images[texture.image]);
    const bool has_uv =
        texture.uv_set < std::ssize(primitive.uv_sets) && !primitive.uv_sets[texture.uv_set].empty();
    const std::size_t budget = std::clamp<std::size_t>(splits_a_primitive / brightness_.size(), 4, 8192);
    for (std::uint32_t triangle = 0; triangle < brightness_.size(); ++triangle) {
        Triangle uv;
        for (int i = 0; i < 3; ++i)
            uv[i] =
                texture.transform *
                vec3{has_uv ? primitive.uv_sets[texture.uv_set][primitive.triangles[triangle][i]] : vec2{0},
                     1};
        subdivide(triangle, uv, texture, integral, budget);
    }
}

/// Pieces are drawn in proportion to their root mean square, which is best for even samples within them.
void EmissionMap::subdivide(std::uint32_t triangle, const Triangle& uv, const Texture& texture,
                            const BrightnessIntegral& integral, std::size_t budget) {
    struct Piece {
        Triangle uv;
        std::uint32_t node;
        double area;
        double light = 0;
        double mass = 0;
        std::size_t first_half = 0;
    };
    std::vector<Piece> pieces;
    std::priority_queue<std::pair<double, std::size_t>> uneven;
    double light = 0;
    double mass = 0;
    const auto add = [&](Piece piece) {
        BasicBox<2, float> bounds;
        for (const vec2& corner : piece.uv) bounds.extend(corner);
        const glm::dvec2 moments = integral.mean(bounds, texture);
        light += piece.light = piece.area * moments.x;
        mass += piece.mass = piece.area * std::sqrt(moments.y);
        if (glm::length(bounds.size() * integral.cells()) > 0.7F)
            uneven.emplace(piece.mass - piece.light, pieces.size());
        pieces.push_back(piece);
    };
    add({uv, triangle, 1});
    while (!uneven.empty() && budget-- > 0 && mass > light * std::hypot(1, tolerated_deviation)) {
        const Piece piece = pieces[uneven.top().second];
        pieces[uneven.top().second].first_half = pieces.size();
        uneven.pop();
        light -= piece.light;
        mass -= piece.mass;
        std::array<float, 3> lengths{};
        for (int i = 0; i < 3; ++i)
            lengths[i] = glm::length((piece.uv[i] - piece.uv[(i + 1) % 3]) * integral.cells());
        const Node node{static_cast<std::uint32_t>(nodes_.size()),
                        static_cast<int>(std::ranges::max_element(lengths) - lengths.begin())};
        nodes_[piece.node] = node;
        nodes_.resize(nodes_.size() + 2);
        for (const unsigned i : {0, 1})
            add({half(piece.uv, node.edge, i == 1), node.children + i, piece.area / 2});
    }
    brightness_[triangle] = static_cast<float>(std::max(light, 0.0));
    for (auto piece = pieces.rbegin(); piece != pieces.rend(); ++piece) {
        if (piece->first_half == 0) continue;
        piece->mass = pieces[piece->first_half].mass + pieces[piece->first_half + 1].mass;
        if (piece->mass > 0)
            nodes_[piece->node].first_chance =
                static_cast<float>(pieces[piece->first_half].mass / piece->mass);
    }
}

template <typename Choose>
float EmissionMap::descend(std::uint32_t triangle, std::optional<Corners> near, Choose takes_second) const {
    float density = 1;
    for (const Node* node = &nodes_[triangle]; node->children != 0;) {
        float chance = node->first_chance;
        if (near) {
            const float first = squared_distance(half(*near, node->edge, false));
            const float ratio = first / squared_distance(half(*near, node->edge, true));
            // The solid angle of an area of a plane falls with the cube of its distance.
            if (ratio > 0)
                chance /= chance + (1 - chance) *
                                       std::clamp(ratio * std::sqrt(ratio), 1 / greatest_odds, greatest_odds);
            const vec3 edge = (*near)[node->edge] - (*near)[(node->edge + 1) % 3];
            if (glm::dot(edge, edge) < first) near.reset();
        }
        const bool second = takes_second(*node, chance);
        density *= 2 * (second ? 1 - chance : chance);
        if (near) near = half(*near, node->edge, second);
        node = &nodes_[node->children + static_cast<unsigned>(second)];
    }
    return density;
}

EmissionMap::Sample EmissionMap::sample(std::uint32_t triangle, vec2 u, std::optional<Corners> near) const {
    Triangle corners = whole;
    const float density = descend(triangle, near, [&](const Node& node, float first_chance) {
        const bool second = !decide(u.x, first_chance);
        corners = half(corners, node.edge, second);
        // In turns, so that neither number runs out of digits.
        std::swap(u.x, u.y);
        return second;
    });
    const vec2 within = sample_triangle(u);
    return {corners[0] + within.x * (corners[1] - corners[0]) + within.y * (corners[2] - corners[0]),
            density};
}

float EmissionMap::density(std::uint32_t triangle, vec2 weights, std::optional<Corners> near) const {
    vec3 w{1 - weights.x - weights.y, weights.x, weights.y};
    return descend(triangle, near, [&](const Node& node, float /*first_chance*/) {
        const int next = (node.edge + 1) % 3;
        const bool second = w[next] > w[node.edge];
        // The weights within that half.
        w[second ? next : node.edge] -= w[second ? node.edge : next];
        w[second ? node.edge : next] *= 2;
        return second;
    });
}

}  // namespace lamplight
