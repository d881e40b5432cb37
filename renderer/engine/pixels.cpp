#include "engine/pixels.hpp"

#include "core/stopwatch.hpp"
#include "engine/illuminance.hpp"
#include "engine/posed_frame.hpp"
#include "integrators/camera_paths.hpp"
#include "integrators/in_parallel.hpp"
#include "irradiance/cached_light.hpp"

namespace lamplight {
namespace {

/// The unit of work for a thread.
constexpr int tile_side = 8;

/// The pixels of a block share a batch, and so rays' packets and choices of lights. Blocks are fixed to the
/// image and always traced whole, so a crop's pixels are those of the full picture.
int block_side(int samples) {
    return samples <= 4 ? tile_side : tile_side / 2;
}

class PixelSampler {
public:
    PixelSampler(const PosedFrame& frame, const PixelFilter& filter)
        : frame_{frame},
          filter_{filter},
          camera_paths_{frame.camera, filter_, frame.seed},
          cache_{frame.cache != nullptr
                     ? std::make_unique<CachedLight>(frame.context, *frame.cache, frame.records)
                     : nullptr},
          tracer_{frame.context, cache_.get()},
          illuminance_{frame.context} {}

    void sample(Film& film, const PixelWindow& tile, int end) {
        while (true) {
            int first = end;
            tile.for_each(
                [&](ivec2 pixel) { first = std::min(first, film.counts[film.window.index(pixel)]); });
            if (first == end) return;
            const int count = std::min(end - first, sample_run - first % sample_run);
            const int side = block_side(count);
            for (const PixelWindow& part : tile.tiles(side))
                sample_block(film,
                             part.aligned(side).within({ivec2{0}, glm::max(frame_.camera.size(), part.max)}),
                             part, first, count);
        }
    }

    void add_tally_to(RayTally& tally) const {
        tally += tracer_.tally();
        if (cache_) tally += cache_->tally();
    }

private:
    void sample_block(Film& film, const PixelWindow& block, const PixelWindow& kept, int first, int count) {
        pixels_.clear();
        block.for_each([&](ivec2 pixel) { pixels_.push_back(pixel); });
        const std::span<const Path> paths = camera_paths_.generate(pixels_, first, count);
        const auto run = static_cast<std::uint32_t>(count);
        const Wave& wave = tracer_.radiance(
            paths, {frame_.context.settings.bounces, run, film.contents.groups, film.contents.layers});
        const std::span<const float> lux =
            film.contents.illuminance ? illuminance_.where_seen(paths, run) : std::span<const float>{};

        kept.for_each([&](ivec2 pixel) {
            if (film.counts[film.window.index(pixel)] != first) return;
            PixelSamples sums{.count = count, .features = {.samples = static_cast<float>(count)}};
            sums.groups.resize(film.contents.groups, Color{0});
            for (std::size_t i = block.index(pixel) * run; i < (block.index(pixel) + 1) * run; ++i) {
                add_sample(wave, i, sums);
                if (!lux.empty()) sums.illuminance += lux[i];
            }
            film.add(film.window.index(pixel), sums);
        });
    }

    void add_sample(const Wave& wave, std::size_t index, PixelSamples& sums) const {
        const SampleSums& sample = wave.sums[index];
        const float limit = frame_.context.settings.clamp.value_or(infinity);
        const float kept =
            max_component(sample.indirect) > limit ? limit / max_component(sample.indirect) : 1;
        sums.radiance += sample.direct + kept * sample.indirect;
        sums.alpha += sample.alpha;
        sums.features.albedo += sample.albedo;
        sums.features.normal += sample.normal;
        sums.features.direct += mean(sample.direct);
        sums.features.emitted += sample.emitted;
        sums.layers.hits += sample.distance < infinity ? 1 : 0;
        sums.layers.direct += sample.direct;
        sums.layers.traced += static_cast<float>(sample.traced);
        sums.layers.blocked += static_cast<float>(sample.blocked);
        sums.layers.culled += static_cast<float>(sample.culled);
        sums.layers.candidates += sample.listed;
        for (std::size_t group = 0; group < sums.groups.size(); ++group)
            sums.groups[group] +=
                wave.groups_of(index, true)[group] + kept * wave.groups_of(index, false)[group];
    }

    const PosedFrame& frame_;
    FilterSampler filter_;
    CameraPaths camera_paths_;
    std::unique_ptr<CachedLight> cache_;
    PathTracer tracer_;
    Illuminance illuminance_;
    std::vector<ivec2> pixels_;
};

}  // namespace

bool sample_pixels(const PosedFrame& frame, Film& film, int end, std::span<const PixelWindow> regions,
                   double seconds, RayTally& tally) {
    const Stopwatch stopwatch;
    std::vector<PixelWindow> tiles;
    for (const PixelWindow& region : regions)
        std::ranges::copy(region.tiles(tile_side), std::back_inserter(tiles));
    const auto all_tiles = static_cast<double>(tiles.size());
    // A tile's last pixel is the last to be sampled.
    std::erase_if(
        tiles, [&](const PixelWindow& tile) { return film.counts[film.window.index(tile.max - 1)] >= end; });

    std::atomic<std::size_t> left = tiles.size();
    PerThread<PixelSampler> samplers{frame, film.filter};
    in_parallel(tiles.size(), {frame.control.stop}, {}, [&](std::size_t tile) {
        if (stopwatch.seconds() >= seconds) return;
        frame.control.report("render", 1 - static_cast<double>(left--) / all_tiles);
        samplers.local().sample(film, tiles[tile], end);
    });
    samplers.for_each([&](const PixelSampler& sampler) { sampler.add_tally_to(tally); });
    if (left > 0) return false;
    film.samples = end;
    return true;
}

void sample_films(const PosedFrame& frame, std::span<Film> films, int end) {
    PerThread<PixelSampler> samplers{frame, frame.context.settings.filter};
    in_parallel(films.size(), frame.control, "render", [&](std::size_t i) {
        samplers.local().sample(films[i], films[i].window, end);
        films[i].samples = end;
    });
}

std::vector<float> find_depths(const PosedFrame& frame, const PixelWindow& window) {
    std::vector<float> depths(window.area());
    const World& world = frame.context.world;
    tbb::parallel_for(window.min.y, window.max.y, [&](int y) {
        for (ivec2 pixel{window.min.x, y}; pixel.x < window.max.x; ++pixel.x) {
            const Ray ray = frame.camera.ray(vec2{pixel} + 0.5F);
            const HitFilter mostly_covers = [&](std::size_t, const Hit& hit) {
                return coverage_at(world.scene(), world.parts()[hit.shape], hit.triangle, hit.weights) > 0.5F;
            };
            Hit hit;
            world.intersect({&ray, 1}, {&hit, 1}, Traversal::single, &mostly_covers);
            if (hit)
                depths[window.index(pixel)] = frame.camera.depth(ray.origin + hit.distance * ray.direction);
        }
    });
    return depths;
}

std::vector<vec2> find_record_positions(const PosedFrame& frame) {
    std::vector<vec2> positions;
    if (frame.cache == nullptr) return positions;
    std::vector<Site> sites = frame.records != nullptr ? frame.records->used_sites() : std::vector<Site>{};
    for (const Surfel& surfel : frame.cache->surfels().items) sites.push_back({surfel.origin, surfel.normal});
    for (const Site& site : sites) {
        const auto seen = frame.camera.sight(site.origin);
        if (seen && BasicBox<2, float>{vec2{0}, frame.camera.size()}.contains(seen->pixel) &&
            !frame.context.world.occluded(shadow_ray(site.origin, seen->ray.origin)))
            positions.push_back(seen->pixel);
    }
    return positions;
}

}  // namespace lamplight
