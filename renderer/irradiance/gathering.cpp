#include "irradiance/gathering.hpp"

#include "integrators/in_parallel.hpp"
#include "integrators/path_tracer.hpp"

namespace lamplight {
namespace {

constexpr std::size_t surfels_a_batch = 16;
constexpr std::uint32_t most_tries_a_point = 6;
constexpr float surfel_draws = 3;
/// Direct light is uneven where one sample is this many times the surfel's mean.
constexpr float uneven_ratio = 5;

/// Makes links of the readings, since the light at their far ends is not known yet.
class Linker final : public LightCache {
public:
    Linker(const Scene& scene, const Surfels& surfels, std::span<const Trust> trusts)
        : reader_{scene, surfels, trusts} {}
    void end_paths(Wave& wave) override {
        std::ranges::copy(reader_.read(wave), std::back_inserter(readings));
    }

    std::vector<SurfelReader::Reading> readings;

private:
    SurfelReader reader_;
};

/// One thread's work on the surfels.
class Gatherer {
public:
    Gatherer(const RenderContext& context, const PlacedSurfels& placed, const GatherPlan& plan,
             const Gathering& gathering)
        : context_{context},
          placed_{placed},
          plan_{plan},
          groups_{static_cast<std::uint32_t>(context.world.scene().groups.size())},
          linker_{context.world.scene(), placed.surfels, gathering.trusts},
          direct_tracer_{context},
          bounce_tracer_{context, &linker_} {}

    void gather_direct(std::span<const std::uint32_t> indices, Gathering& gathering) {
        const std::uint32_t run = plan_.points / 2;
        receivers_.clear();
        for (const std::uint32_t index : indices) add_receivers(index, run, 0);
        for (const std::uint32_t index : indices) {
            for (const vec3& witness : placed_.witnesses[index])
                add_receiver(index, surface_under(context_.world, placed_.surfels.items[index], witness),
                             {index, 0});
        }
        const Wave& wave = direct_tracer_.irradiance(
            receivers_, {.run = run, .groups = groups_, .draws = surfel_draws, .watched = plan_.watched});

        for (std::size_t i = 0; i < indices.size(); ++i) {
            const std::uint32_t index = indices[i];
            gathering.crossed[index] = 0;
            const float average = take_mean(wave, i * run, run, true, index, gathering);
            float most = 0;
            for (const SampleSums& sums : std::span{wave.sums}.subspan(i * run, run))
                most = std::max(most, mean(sums.direct));
            for (const SampleSums& sums : std::span{wave.sums}.subspan(indices.size() * run + 2 * i, 2))
                most = std::max(most, mean(sums.direct));
            gathering.trusts[index] = most > uneven_ratio * average ? Trust::bounced : Trust::whole;
        }
    }

    void gather_bounced(std::span<const std::uint32_t> indices, Gathering& gathering) {
        const std::uint32_t run = plan_.points;
        receivers_.clear();
        for (const std::uint32_t index : indices) add_receivers(index, run, 1);
        linker_.readings.clear();
        const Wave& wave = bounce_tracer_.irradiance(receivers_, {.bounces = context_.settings.bounces - 1,
                                                                  .run = run,
                                                                  .groups = groups_,
                                                                  .only_bounced = true,
                                                                  .watched = plan_.watched});

        for (std::size_t i = 0; i < indices.size(); ++i) {
            take_mean(wave, i * run, run, false, indices[i], gathering);
            gathering.links[indices[i]].clear();
        }
        for (const SurfelReader::Reading& reading : linker_.readings) {
            // Without trust, a link only tells whose light is stale when lighting changes.
            if (reading.trust == Trust::nothing && !context_.world.motion().lighting) continue;
            gathering.links[indices[reading.sample / run]].push_back(
                {reading.weight / static_cast<float>(run), reading.surfel & 0xFFFFFFF,
                 std::min<std::uint32_t>(reading.bounces, 3) & 3,
                 static_cast<std::uint32_t>(reading.trust) & 3});
        }
        for (const std::uint32_t index : indices) gathering.links[index].shrink_to_fit();
    }

private:
    /// Of `count` samples, into the surfel's groups. Returns its brightness.
    float take_mean(const Wave& wave, std::size_t first, std::uint32_t count, bool direct,
                    std::uint32_t index, Gathering& gathering) const {
        const std::span<Color> light =
            std::span{direct ? gathering.direct : gathering.traced}.subspan(index * groups_, groups_);
        std::ranges::fill(light, Color{0});
        float brightness = 0;
        for (std::size_t sample = first; sample < first + count; ++sample) {
            gathering.crossed[index] |= wave.sums[sample].crossed;
            for (std::uint32_t group = 0; group < groups_; ++group) {
                const Color share = wave.groups_of(sample, direct)[group] / static_cast<float>(count);
                light[group] += share;
                brightness += mean(share);
            }
        }
        return brightness;
    }

    void add_receiver(std::uint32_t index, const std::optional<Surface>& surface, Sequence sequence) {
        const Surfel& surfel = placed_.surfels.items[index];
        if (!surface) return receivers_.push_back(Receiver::at({surfel.origin, surfel.normal}, sequence));
        const vec3 normal = shade(context_.world.scene(), *surface, surface->normal, Passage::clear,
                                  {surfel.radius / 16, true})
                                .bsdf.normal();
        receivers_.push_back({*surface, normal, sequence, surfel.radius / 2});
    }

    /// Evenly over the area that the surfel serves, so that no light is gained or lost in the mean.
    void add_receivers(std::uint32_t index, std::uint32_t count, std::uint32_t pass) {
        const Surfels& surfels = placed_.surfels;
        const Surfel& surfel = surfels.items[index];
        const Frame frame{surfel.normal};
        const vec2 least{-surfel.reach(4), -surfel.reach(6)};
        const vec2 most{surfel.reach(0), surfel.reach(2)};
        const std::uint64_t seed = mix(mix(context_.settings.seed, index), pass);

        const std::size_t first = receivers_.size();
        std::uint32_t found = 0;
        for (std::uint32_t tries = 0; found < count && tries < most_tries_a_point * count; ++tries) {
            const vec3 point = surfel.origin + frame.to_world({glm::mix(least, most, sobol(tries, seed)), 0});
            if (surfels.find(point, surfel.normal) != index) continue;
            const std::optional<Surface> surface = surface_under(context_.world, surfel, point);
            if (surface && surfel.covers(surface->origin_towards(surface->normal), surface->normal))
                add_receiver(index, surface, Sequence::of(seed, found++));
        }
        // A sliver makes do with the points that it has.
        for (; found < 2; ++found)
            add_receiver(index, surface_under(context_.world, surfel, placed_.witnesses[index][found]),
                         Sequence::of(seed, found));
        for (std::uint32_t i = found; i < count; ++i) {
            receivers_.push_back(receivers_[first + i % found]);
            receivers_.back().sequence.index = i;
        }
    }

    const RenderContext& context_;
    const PlacedSurfels& placed_;
    const GatherPlan& plan_;
    std::uint32_t groups_;
    Linker linker_;
    PathTracer direct_tracer_;
    PathTracer bounce_tracer_;
    std::vector<Receiver> receivers_;
};

void gather_in_batches(void (Gatherer::*gather)(std::span<const std::uint32_t>, Gathering&),
                       const RenderContext& context, const PlacedSurfels& placed,
                       std::span<const std::uint32_t> indices, const GatherPlan& plan, const Control& control,
                       Gathering& gathering) {
    PerThread<Gatherer> gatherers{context, placed, plan, gathering};
    in_parallel(
        (indices.size() + surfels_a_batch - 1) / surfels_a_batch, control, "caching", [&](std::size_t batch) {
            const std::span<const std::uint32_t> rest = indices.subspan(batch * surfels_a_batch);
            (gatherers.local().*gather)(rest.first(std::min(rest.size(), surfels_a_batch)), gathering);
        });
}

}  // namespace

void gather_direct(const RenderContext& context, const PlacedSurfels& placed,
                   std::span<const std::uint32_t> indices, const GatherPlan& plan, const Control& control,
                   Gathering& gathering) {
    gather_in_batches(&Gatherer::gather_direct, context, placed, indices, plan, control, gathering);
}

void gather_bounced(const RenderContext& context, const PlacedSurfels& placed,
                    std::span<const std::uint32_t> indices, const GatherPlan& plan, const Control& control,
                    Gathering& gathering) {
    if (context.settings.bounces > 1)
        gather_in_batches(&Gatherer::gather_bounced, context, placed, indices, plan, control, gathering);
}

}  // namespace lamplight
