#include "training/training.hpp"

#include <numeric>

#include "integrators/in_parallel.hpp"
#include "training/bright_patches.hpp"
#include "training/guiding_trial.hpp"
#include "training/light_factors.hpp"
#include "training/scouts.hpp"

namespace lamplight {
namespace {

constexpr double standard_paths = 60000;
constexpr double most_paths = 500'000;
/// A path costs about ten samples, so training takes a twentieth of the time at most.
constexpr double samples_a_path = 200;
constexpr double least_paths = 8'000;
/// Where the visibility pass has run, this many cost a small part of it.
constexpr double paths_a_light = 50;
/// The irradiance cache needs guides to find small, bright patches.
constexpr double least_paths_for_cache = 12'000;

constexpr std::size_t points_a_cell = 24;
constexpr std::size_t points_a_region = 96;
constexpr double photons_a_path = 2;

template <typename T>
LightField::Range append(std::vector<T>& all, const std::vector<T>& more) {
    all.insert(all.end(), more.begin(), more.end());
    return {static_cast<std::uint32_t>(all.size() - more.size()), static_cast<std::uint32_t>(more.size())};
}

class Trainer {
public:
    Trainer(const RenderContext& context, std::vector<SurfacePoint> points, const Control& control)
        : context_{context},
          control_{control},
          points_{std::move(points)},
          layout_{field_.tree.build(points_, points_a_cell, points_a_region)},
          lights_(layout_.cells.size() - 1) {
        field_.cells.resize(lights_.size());
        for (std::size_t i = 0; i < lights_.size(); ++i) {
            Box bounds;
            for (const SurfacePoint& point : points_of(i, i + 1)) bounds.extend(point.origin);
            if (!bounds.empty()) field_.cells[i] = {bounds.center(), glm::dot(bounds.size(), bounds.size())};
        }
    }

    void learn_direct_light() {
        for_each_region([&](std::size_t region, std::size_t first, std::size_t last) {
            std::vector<std::span<const SurfacePoint>> cells;
            for (std::size_t i = first; i < last; ++i) cells.push_back(points_of(i, i + 1));
            std::ranges::move(learn_light_factors(context_, cells, mix(region, 2)), &lights_[first]);
        });
        for (std::size_t i = 0; i < lights_.size(); ++i) {
            field_.cells[i].factors = append(field_.factors, std::exchange(lights_[i].factors, {}));
            field_.cells[i].shortlist = append(field_.shortlists, std::exchange(lights_[i].shortlist, {}));
            field_.cells[i].weight = lights_[i].weight;
        }
    }

    void learn_indirect_light(double photons) {
        for (int bounce = 0; bounce < std::min(context_.settings.bounces + 1, 3); ++bounce) propagate();
        const PhotonTree tree{
            shoot_photons(context_, share_photons(photons), focus(), context_.settings.bounces, control_)};
        std::vector<RegionPatches> patches(layout_.regions.size() - 1);
        for_each_region([&](std::size_t region, std::size_t first, std::size_t last) {
            patches[region] =
                find_bright_patches(context_.world, tree, points_of(first, last), mix(region, 3));
        });
        for (std::size_t region = 0; region < patches.size(); ++region) {
            const RegionPatches& found = patches[region];
            const LightField::Range range = append(field_.patches, found.groups);
            for (std::size_t i = layout_.regions[region]; i < layout_.regions[region + 1]; ++i) {
                LightField::Cell& cell = field_.cells[i];
                cell.patches = range;
                // The scouts have seen the sky's light too, which may have no photons.
                cell.unguided = std::max(found.unguided, cell.indirect - 2 * found.guided);
                cell.indirect = found.guided + cell.unguided;
            }
        }
        field_.black_level = black_level();
        field_.guides = true;
    }

    LightField finish() && { return std::move(field_); }

private:
    std::span<const SurfacePoint> points_of(std::size_t first_cell, std::size_t last_cell) const {
        return {points_.data() + layout_.cells[first_cell], points_.data() + layout_.cells[last_cell]};
    }

    template <typename Work>
    void for_each_region(Work work) const {
        in_parallel(layout_.regions.size() - 1, control_, "learning",
                    [&](std::size_t i) { work(i, layout_.regions[i], layout_.regions[i + 1]); });
    }

    /// One more bounce along the scouts' rays.
    void propagate() {
        std::vector<float> indirect(lights_.size());
        for_each_region([&](std::size_t /*region*/, std::size_t first, std::size_t last) {
            float sum = 0;
            float count = 0;
            for (const SurfacePoint& point : points_of(first, last)) {
                const std::uint32_t next = field_.tree.find(point.next_origin, point.next_normal);
                sum += point.sky + point.next_albedo * (lights_[next].direct + field_.cells[next].indirect);
                count += point.bounces < context_.settings.bounces ? 1 : 0;
            }
            std::fill_n(&indirect[first], last - first, sum / std::max(count, 1.0F));
        });
        for (std::size_t i = 0; i < indirect.size(); ++i) field_.cells[i].indirect = indirect[i];
    }

    /// By the root of each light's share of what the cells get. A lamp that only its own shade sees gets a
    /// few too.
    std::vector<std::uint32_t> share_photons(double photons) const {
        std::vector<double> shares(context_.lights.size());
        for (std::size_t i = 0; i < lights_.size(); ++i) {
            for (const auto& [light, irradiance] : lights_[i].by_light)
                shares[light] += irradiance / (lights_[i].direct + field_.cells[i].indirect);
        }
        if (context_.lights.environment().is_sampled()) shares.push_back(static_cast<double>(lights_.size()));
        double total = 1e-9;
        for (double& share : shares) total += share = std::sqrt(share);
        std::vector<std::uint32_t> counts(shares.size());
        for (std::size_t i = 0; i < shares.size(); ++i)
            counts[i] = static_cast<std::uint32_t>(
                photons * (0.85 * shares[i] / total + 0.15 / static_cast<double>(shares.size())));
        return counts;
    }

    /// Around most of the points. The farthest may lie on the horizon.
    Box focus() const {
        Box box{vec3{0}, vec3{0}};
        std::vector<float> values(field_.cells.size());
        for (int axis = 0; axis < 3; ++axis) {
            std::ranges::transform(field_.cells, values.begin(),
                                   [&](const LightField::Cell& cell) { return cell.center[axis]; });
            std::ranges::sort(values);
            box.min[axis] = values[values.size() / 50];
            box.max[axis] = values[values.size() - 1 - values.size() / 50];
        }
        return box;
    }

    /// A tenth of the mean of the picture, without its highlights.
    float black_level() const {
        std::vector<float> pixels;
        for (std::size_t i = 0; i < lights_.size(); ++i) {
            for (const SurfacePoint& point : points_of(i, i + 1)) {
                if (point.bounces == 0)
                    pixels.push_back(point.albedo / pi * (lights_[i].direct + field_.cells[i].indirect));
            }
        }
        std::ranges::sort(pixels);
        pixels.resize(pixels.size() - pixels.size() / 20);
        return static_cast<float>(0.1 * std::accumulate(pixels.begin(), pixels.end(), 0.0) /
                                  std::max<double>(static_cast<double>(pixels.size()), 1));
    }

    const RenderContext& context_;
    const Control& control_;
    std::vector<SurfacePoint> points_;
    LightField field_;
    SurfaceCells::Layout layout_;
    std::vector<CellLight> lights_;  ///< By cell.
};

TrainingPlan plan_with(const RenderContext& context, double frames, double for_each_light, double for_cache) {
    const RenderSettings& settings = context.settings;
    // The other samplers are there to be compared with, pixel by pixel.
    const bool is_default =
        settings.light_sampler == LightSampling::automatic && settings.culling != Switch::off;
    const bool caches = settings.integrator == Integrator::irradiance;
    const bool may_guide = settings.bounces > 0 && (settings.guiding == Switch::on || is_default || caches);
    const Switch guiding = may_guide ? settings.guiding : Switch::off;
    if (guiding == Switch::off && !(is_default && context.lights.local_count() > 1)) return {};

    double paths =
        static_cast<double>(settings.size.x) * settings.size.y * settings.spp * frames / samples_a_path;
    if (context.culling != nullptr && !context.world.motion().lighting)
        paths = std::max(paths, for_each_light * context.lights.size());
    if (guiding == Switch::on) paths = std::max(paths, standard_paths);
    if (guiding != Switch::off && caches) paths = std::max(paths, for_cache);
    if (paths < least_paths) return {};
    return {static_cast<std::uint32_t>(std::min({paths, standard_paths * std::sqrt(frames), most_paths})),
            guiding};
}

}  // namespace

TrainingPlan plan_training(const RenderContext& context, double frames) {
    return plan_with(context, frames, paths_a_light, least_paths_for_cache);
}

TrainingPlan plan_of_version_2(const RenderContext& context) {
    const Scene& scene = context.world.scene();
    return plan_with(context, scene.frames.empty() ? 1 : frame_count(scene), 100, standard_paths);
}

LightField train(const RenderContext& context, const Viewers& viewers, const TrainingPlan& plan,
                 const Control& control) {
    Trainer trainer{context, scout(context, viewers, plan.paths, control), control};
    trainer.learn_direct_light();
    if (plan.guiding != Switch::off) trainer.learn_indirect_light(photons_a_path * plan.paths);
    LightField field = std::move(trainer).finish();
    if (plan.guiding == Switch::automatic && !guiding_pays(context, field, viewers, plan.paths, control)) {
        field.guides = false;
        field.patches = {};
        for (LightField::Cell& cell : field.cells) cell.patches = {};
    }
    return field;
}

}  // namespace lamplight
