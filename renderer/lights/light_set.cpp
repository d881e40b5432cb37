#include "lights/light_set.hpp"

#include <fmt/core.h>
#include <tbb/parallel_for_each.h>

#include "materials/shading.hpp"

namespace lamplight {
namespace {

/// Sorts by median splits, so that each run of eight, and each node of the maskable tree, is compact.
template <typename Item>
void sort_spatially(std::span<std::pair<vec3, Item>> items) {
    if (items.size() < 2) return;
    Box bounds;
    for (const auto& item : items) bounds.extend(item.first);
    const vec3 size = bounds.size();
    const int axis = size.x == max_component(size) ? 0 : (size.y >= size.z ? 1 : 2);
    std::ranges::stable_sort(items, {}, [&](const auto& item) { return item.first[axis]; });
    sort_spatially(items.first(LightTree::ordered_split(items.size())));
    sort_spatially(items.subspan(LightTree::ordered_split(items.size())));
}

}  // namespace

LightSet::LightSet(const World& world) : world_{world}, environment_{world.scene()} {
    simple_ = environment_.is_black();
    find_sources();
    lights_of_shape_.resize(world.parts().size() + world.lights().size());
    for (std::uint32_t light = 0; light < size(); ++light) {
        const Source& source = sources_[light];
        std::vector<std::uint32_t>& lights = lights_of_shape_[source.shape];
        lights.resize(std::max<std::size_t>(lights.size(), source.piece + 1));
        lights[source.piece] = light;
    }
    for (std::uint32_t group = 0; 8 * group < local_count(); ++group) {
        all_.push_back({group << 8 | ((1U << std::min(local_count() - 8 * group, 8U)) - 1)});
    }
    for (std::uint32_t light = 0; light < local_count(); ++light) {
        const Light* lamp = analytic(sources_[light]);
        if (lamp == nullptr || !lamp->profile) continue;
        profiled_.resize(all_.size());
        profiled_[light / 8] |= 1U << light % 8;
    }
    update();
}

void LightSet::find_sources() {
    // A light that is black now may be keyed to shine later.
    const auto is_off = [&](const Color& strength, bool keyable) {
        return is_black(strength) && !(keyable && world_.motion().lighting);
    };
    std::vector<Source> found;
    std::vector<Source> suns;
    const auto may_shine = [&](const Part& part) {
        return !is_off(part.material->emission, part.is_panel || part.material->keyed_emission);
    };
    std::vector<const Part*> emitters;
    for (const Part& part : world_.parts()) {
        if (may_shine(part) && pieces_.try_emplace({part.primitive, part.material}).second)
            emitters.push_back(&part);
    }
    const BrightnessIntegrals integrals = integrate_emission(world_.scene(), emitters);
    tbb::parallel_for_each(emitters, [&](const Part* part) {
        pieces_.at({part->primitive, part->material}) = {world_.scene(), *part, integrals};
    });

    pieces_of_part_.resize(world_.parts().size());
    std::uint32_t shape = 0;
    for (; shape < world_.parts().size(); ++shape) {
        const Part& part = world_.parts()[shape];
        if (!may_shine(part)) continue;
        pieces_of_part_[shape] = &pieces_.at({part.primitive, part.material});
        for (std::uint32_t piece = 0; piece < pieces_of_part_[shape]->pieces.size(); ++piece) {
            found.push_back({shape, piece, part.moves});
        }
        simple_ = simple_ && !part.material->emission_texture && part.rest == nullptr;
    }
    for (std::size_t i = 0; i < world_.lights().size(); ++i, ++shape) {
        const Light& light = world_.lights()[i];
        if (is_panel(light.type) || is_off(light.strength, true)) continue;
        (light.type == LightType::sun ? suns : found).push_back({shape, 0, world_.motion().lights[i]});
    }

    std::vector<std::pair<vec3, Source>> still;
    for (const Source& source : found) {
        if (source.moves) continue;
        const Light* light = analytic(source);
        const auto first_corner = [&] {
            return world_.parts()[source.shape].corners(
                pieces_of_part_[source.shape]->pieces[source.piece].triangles[0])[0];
        };
        still.emplace_back(light != nullptr ? vec3{light->position} : first_corner(), source);
    }
    sort_spatially(std::span{still});
    still_count_ = still.size();
    for (const auto& [position, source] : still) sources_.push_back(source);
    std::ranges::copy_if(found, std::back_inserter(sources_), &Source::moves);
    for (const Source& source : sources_) {
        const MeshLight* mesh = std::get_if<MeshLight>(&locals_.emplace_back(make_local(source)));
        simple_ = simple_ && (mesh == nullptr || mesh->is_simple());
        summaries_.push_back(std::visit([](const auto& local) { return local.summary(); }, locals_.back()));
    }
    sources_.insert(sources_.end(), suns.begin(), suns.end());
}

const Light* LightSet::analytic(const Source& source) const {
    const std::size_t parts = world_.parts().size();
    if (source.shape >= parts) return &world_.lights()[source.shape - parts];
    const Part& part = world_.parts()[source.shape];
    return part.is_panel ? &world_.lights()[part.source] : nullptr;
}

std::span<const Light> LightSet::steps_of(std::uint32_t shape) const {
    return world_.steps_of_light(shape - world_.parts().size());
}

float LightSet::beam_weight(std::uint32_t light, const vec3& point) const {
    // Other points of the patch, or of the lamp, may be in the beam.
    constexpr float floor = 0.01F;
    constexpr float ceiling = 8;
    const Light& lamp = *analytic(sources_[light]);
    const vec3 step = point - vec3{lamp.position};
    const float distance = glm::length(step);
    if (!(distance > 0)) return 1;
    const float size = glm::length(summaries_[light].bounds.box.size()) / distance;
    return std::min(lamp.beam(step / distance) + floor + square(size) / 4, ceiling);
}

LightSet::Local LightSet::make_local(const Source& source) const {
    if (source.shape < world_.parts().size()) {
        const EmissivePieces& pieces = *pieces_of_part_[source.shape];
        return MeshLight{world_.scene(), world_.parts()[source.shape], pieces.pieces[source.piece],
                         pieces.map ? &*pieces.map : nullptr, analytic(source)};
    }
    if (!steps_of(source.shape).empty()) return BlurredLight{steps_of(source.shape)};
    const Light& light = *analytic(source);
    return light.type == LightType::sphere ? Local{SphereLight{light}} : Local{PointLight{light}};
}

void LightSet::update() {
    for (const Part& part : world_.parts()) {
        if (part.rest == nullptr) continue;
        if (const auto pieces = pieces_.find({part.primitive, part.material}); pieces != pieces_.end())
            pieces->second.follow(part);
    }
    suns_.clear();
    for (std::uint32_t i = 0; i < size(); ++i) {
        const Light* light = analytic(sources_[i]);
        if (i >= local_count()) {
            suns_.emplace_back(*light, steps_of(sources_[i].shape));
        } else if (light != nullptr || sources_[i].moves || world_.parts()[sources_[i].shape].keyed) {
            locals_[i] = make_local(sources_[i]);
            summaries_[i] = std::visit([](const auto& local) { return local.summary(); }, locals_[i]);
        }
    }
    groups_ = group_lights(summaries_);
    trees_ = std::make_unique<std::array<LazyTree, 2>>();
}

const LightTree& LightSet::tree(LightTree::Order order) const {
    LazyTree& lazy = (*trees_)[static_cast<std::size_t>(order)];
    std::call_once(lazy.built, [&] { lazy.tree = {summaries_, order}; });
    return lazy.tree;
}

std::string LightSet::name(std::uint32_t light) const {
    const Source& source = sources_[light];
    if (const Light* named = analytic(source)) {
        return named->name.empty() ? fmt::format("light {}", named - world_.lights().data() + 1)
                                   : named->name;
    }
    const std::string& object = world_.scene().instances[world_.parts()[source.shape].source].name;
    return lights_of_shape_[source.shape].size() > 1 ? fmt::format("{} #{}", object, source.piece + 1)
                                                     : object;
}

Emission LightSet::emission(const Surface& surface, const Ray& ray, const vec3& from) const {
    const Part& part = *surface.part;
    const std::size_t shape = &part - world_.parts().data();
    // Paths look for unseen panels, also for those that are switched off.
    if (pieces_of_part_[shape] == nullptr || (!surface.front && !part.material->double_sided)) return {};
    Emission emission{.radiance = emission_at(world_.scene(), part, surface.triangle, surface.weights),
                      .group = world_.group_of(shape)};
    if (part.is_panel) emission.radiance *= world_.lights()[part.source].beam(-ray.direction);
    const auto [piece, index] = pieces_of_part_[shape]->of_triangle[surface.triangle];
    if (piece == EmissivePieces::none) return emission;
    emission.light = lights_of_shape_[shape][piece];
    emission.pdf = std::get<MeshLight>(locals_[emission.light]).pdf(from, index, surface);
    return emission;
}

Emission LightSet::sphere_emission(const Hit& hit, const Ray& ray, const vec3& from) const {
    if (lights_of_shape_[hit.shape].empty()) return {};
    const std::uint32_t light = lights_of_shape_[hit.shape][0];
    const auto seen = [&](const SphereLight& sphere) -> Emission {
        // From inside, where the density is zero, there is only the sphere's dark back to see.
        const float pdf = sphere.pdf(from);
        return {pdf > 0 ? sphere.radiance(ray, hit.distance) : Color{0}, light, pdf, group_of(light)};
    };
    if (const auto* sphere = std::get_if<SphereLight>(&locals_[light])) return seen(*sphere);
    const Light now = light_at(steps_of(hit.shape), hit.time);
    return seen(SphereLight{now});
}

}  // namespace lamplight
