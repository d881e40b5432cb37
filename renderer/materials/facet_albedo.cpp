#include "materials/facet_albedo.hpp"

#include <vector>

#include "materials/microfacet.hpp"
#include "sampling/sobol.hpp"

namespace lamplight {
namespace {

/// Indices are spaced evenly in (eta - 1) / (eta + 1), up to that of diamond and beyond.
constexpr int index_steps = 9;
constexpr float greatest_contrast = 0.5F;

/// A mean over the visible facets, by the root of the view's cosine and by roughness.
template <typename Value>
class Table {
public:
    template <typename Integrand>
    Table(int side, std::uint32_t samples, Integrand integrand) : side_{side} {
        const auto last = static_cast<float>(side - 1);
        for (int cell = 0; cell < side * side; ++cell) {
            const vec2 at = vec2{ivec2{cell % side, cell / side}} / last;
            const float cosine = std::max(square(at.x), 1e-4F);
            const vec3 wo{safe_sqrt(1 - square(cosine)), 0, cosine};
            const Microfacets facets{std::max(square(at.y), 1e-4F)};
            Value sum{0};
            for (std::uint32_t i = 0; i < samples; ++i)
                sum += integrand(facets, wo, facets.sample_visible(wo, sobol(i, mix(0, 0))));
            values_.push_back(sum / static_cast<float>(samples));
        }
    }

    Value at(float cosine, float roughness) const {
        const vec2 position =
            glm::clamp(vec2{safe_sqrt(cosine), roughness}, 0.0F, 0.99999F) * static_cast<float>(side_ - 1);
        const ivec2 cell{position};
        const vec2 t = position - vec2{cell};
        const Value* row = &values_[cell.y * side_ + cell.x];
        return glm::mix(glm::mix(row[0], row[1], t.x), glm::mix(row[side_], row[side_ + 1], t.x), t.y);
    }

private:
    int side_;
    std::vector<Value> values_;
};

float reflection_escapes(const Microfacets& facets, const vec3& wo, const vec3& h) {
    const vec3 wi = glm::reflect(-wo, h);
    return wi.z > 0 ? facets.escape_chance(wo, wi) : 0;
}

std::vector<Table<float>> make_glass_tables() {
    std::vector<Table<float>> tables;
    for (int step = 0; step < 2 * index_steps; ++step) {
        const float contrast = std::max(
            greatest_contrast * square(static_cast<float>(step % index_steps) / (index_steps - 1)), 5e-4F);
        const float ratio = (1 + contrast) / (1 - contrast);
        const float eta = step < index_steps ? ratio : 1 / ratio;
        tables.emplace_back(16, 256, [&](const Microfacets& facets, const vec3& wo, const vec3& h) {
            const float fresnel = dielectric_fresnel(Color{square(contrast)}, 1, eta, glm::dot(wo, h)).r;
            const vec3 wi = glm::refract(-wo, h, 1 / eta);
            return glm::mix(wi.z < 0 ? facets.escape_chance(wo, wi) : 0, reflection_escapes(facets, wo, h),
                            fresnel);
        });
    }
    return tables;
}

}  // namespace

// Neither is inlined, or vector code would take in the making of the tables.
[[gnu::noinline]] FacetAlbedo reflection_albedo(float cosine, float roughness) {
    static const Table<vec2> table{
        24, 256, [](const Microfacets& facets, const vec3& wo, const vec3& h) {
            return reflection_escapes(facets, wo, h) * vec2{1, schlick(Color{0}, glm::dot(wo, h)).r};
        }};
    const vec2 albedo = table.at(cosine, roughness);
    return {albedo.x, albedo.y};
}

[[gnu::noinline]] float glass_albedo(float cosine, float roughness, float eta) {
    static const std::vector<Table<float>> tables = make_glass_tables();
    const float position =
        std::min(std::sqrt(std::abs(eta - 1) / (eta + 1) / greatest_contrast), 0.99999F) * (index_steps - 1);
    const auto step = static_cast<int>(position);
    const Table<float>* pair = &tables[step + (eta < 1 ? index_steps : 0)];
    return glm::mix(pair[0].at(cosine, roughness), pair[1].at(cosine, roughness),
                    position - static_cast<float>(step));
}

}  // namespace lamplight
