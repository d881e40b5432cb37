#pragma once

#include "film/film.hpp"
#include "geometry/camera_rays.hpp"
#include "geometry/probe.hpp"
#include "integrators/direct_light.hpp"
#include "integrators/direction_choice.hpp"
#include "integrators/indirect_light.hpp"
#include "integrators/path_budget.hpp"
#include "materials/shading.hpp"

namespace lamplight {

/// One thread's path tracer. It takes a pixel's samples in runs, whose camera rays travel as a
/// packet and whose first vertices share the work of choosing lights.
class PathTracer {
public:
    explicit PathTracer(const RenderContext& context);
    PathTracer(const PathTracer&) = delete;
    PathTracer& operator=(const PathTracer&) = delete;

    /// Without a cache it is unbiased. With one, a path asks it at the first diffuse surface.
    void use_cache(IndirectLight* cache) { cache_ = cache; }

    /// `count` samples of a pixel, at most a run, with as much besides radiance as `contents` asks for.
    PixelSamples sample_pixel(const CameraRays& camera, ivec2 pixel, std::uint64_t seed, int first, int count,
                              const FilmContents& contents);

    /// The illuminance that a run of samples finds at the first surfaces of a pixel, summed.
    float sample_illuminance(const CameraRays& camera, ivec2 pixel, std::uint64_t seed, int first, int count);
    /// The same for a whole run at a probe.
    float sample_illuminance(const Probe& probe, std::uint64_t key, int first);

    /// The sum over a run of what the lamps and the sky in view give.
    Color sample_emission(const CameraRays& camera, ivec2 pixel, std::uint64_t seed, int first);

    /// The light that surfaces reflect towards `origin`, for at most a run of paths that have made `bounces`.
    void gather(const PathBudget& budget, const vec3& origin, std::span<const vec3> directions, int bounces,
                std::uint64_t key, std::uint32_t first, std::span<Arrival> arrivals);

    const ShadowTally& tally() const { return direct_.tally(); }

private:
    /// How the ray in flight was chosen, which decides the weight of any light that it hits.
    struct Departure {
        vec3 origin{0};
        vec3 horizon{0};
        const LightChoice* choice = nullptr;  ///< Null if no light was sampled: the hit counts in full.
        float pdf = 0;
    };

    struct Path {
        Ray ray;
        Color throughput{1};
        /// The part of the throughput that goes on from the next surface. The rest only looks for emitters.
        Color onward{1};
        Departure departure;
        Color direct{0};
        Color indirect{0};
        int lane = 0;
        int step = 0;     ///< Vertices so far.
        int bounces = 0;  ///< The same without those in and through glass.
        float length = 0;
        bool sharp = true;   ///< It has met nothing but mirrors and clear glass.
        bool unbent = true;  ///< It is still on the line of its first ray.
        bool clear = false;  ///< It passes glass straight, as the shadow rays of its last vertex did.
        bool submerged = false;
        int direct_bounces = 1;  ///< Emitters that it finds within so many are direct light.
        bool gathers = false;    ///< Emitters that it sees first are direct light, and not its business.
        PixelFeatures* features = nullptr;  ///< Set until it has its albedo and normal.
        Color emitted{0};                   ///< The part of `direct` that is in view.
        float alpha = 1;
    };

    /// Starts a run of paths, and finds what their rays meet.
    std::array<Hit, RunSampler::lanes> leave_camera(const CameraRays& camera, ivec2 pixel, std::uint64_t seed,
                                                    int first, int count);
    /// Adds the light that the path's ray finds, and appends the vertex where it goes on, if it does.
    bool arrive(Path& path, Hit hit);
    void escape(Path& path);
    void pass_unseen_lamps(Path& path, float distance);
    void add_emission(Path& path, const Color& radiance, float light_pdf, int group);
    void add_emission(Path& path, const Emission& emission) {
        add_emission(path, emission.radiance, light_pdf(path, emission), emission.group);
    }
    Color* group_sums(const Path& path, bool direct) {
        return groups_ == 0
                   ? nullptr
                   : &group_sums_[(2 * (path.lane % RunSampler::lanes) + (direct ? 0 : 1)) * groups_];
    }
    void add_groups(const Path& path, float indirect_share, std::vector<Color>& sums);
    float sum_illuminance(int count) const;
    void start_run(std::uint64_t key, int first);
    float light_pdf(const Path& path, const Emission& emission) const;
    void add_vertex(Path& path, const Surface& surface, const Shading& shading, bool spent);

    static void note_features(Path& path, const Color& albedo, const vec3& normal);
    /// Russian roulette, after the lights have been sampled.
    bool survives(Path& path, Vertex& vertex);
    /// Samples the next ray. False if the path ends.
    bool scatter(Path& path, const Vertex& vertex, const LightChoice& lights,
                 const DirectionChoice& directions);
    /// From a first vertex to the ends of its branches.
    void branch(const Vertex& vertex, const LightChoice& lights, const DirectionChoice& directions);
    /// From the first hit of its ray to the end of the path.
    void follow(Path& path, Hit hit);
    Color clamped(const Color& indirect) const;
    /// Without a camera, they all lie in one place.
    void shade_first_vertices(const CameraRays* camera, int count, PixelLayers* layers);

    const RenderContext& context_;
    const World& world_;
    IndirectLight* cache_ = nullptr;
    RunSampler sampler_;
    DirectLight direct_;
    std::array<Path, RunSampler::lanes> paths_;
    std::vector<Vertex> vertices_;  ///< The first of each path, then the one being followed.
    /// One for each patch of first vertices, and two that later ones take in turn.
    std::array<LightChoice, RunSampler::lanes + 2> choices_;
    PathBudget budget_;
    std::size_t groups_ = 0;
    std::vector<Color> group_sums_;  ///< For each lane, the direct and the indirect light of each group.
};

}  // namespace lamplight
