// LAMPLIGHT_SEEDS=FIRST-LAST tries other scenes than the usual few.
#include <condition_variable>
#include <thread>

#include "batch/frame_list.hpp"
#include "batch/job.hpp"
#include "combinations/random_scene.hpp"
#include "output/open_image_denoise.hpp"
#include "scene/frames.hpp"
#include "scratch_folder.hpp"
#include "stored_image.hpp"
#include "testing.hpp"

namespace lamplight::test {
namespace {

/// Ends the program, and names the seed, if it lives too long.
class Watchdog {
public:
    explicit Watchdog(int seed)
        : thread_{[seed](const std::stop_token& stop) {
              std::mutex mutex;
              std::unique_lock lock{mutex};
              std::condition_variable_any{}.wait_for(lock, stop, std::chrono::minutes{5},
                                                     [] { return false; });
              if (stop.stop_requested()) return;
              std::fprintf(stderr, "the scene of seed %d does not end\n", seed);
              std::_Exit(1);
          }} {}

private:
    std::jthread thread_;
};

bool can_denoise() try {
    const OpenImageDenoise library;
    return true;
} catch (const OpenImageDenoise::Unavailable&) {
    return false;
}

std::vector<int> seeds() {
    const char* chosen = std::getenv("LAMPLIGHT_SEEDS");
    return list_frames(parse_frame_ranges(chosen != nullptr ? chosen : "1-60"));
}

/// The brightness of the four quarters of a picture, then of all of it, and then its opacity.
struct Moments {
    static constexpr int count = 6;

    Moments(Renderer& renderer, const RenderSettings& settings, int runs) {
        Film film{{ivec2{0}, settings.size}, {.alpha = true, .compensated = true}, settings.filter};
        std::array<double, count> before{};
        for (int run = 0; run < runs; ++run) {
            renderer.render(film, sample_run);
            std::array<double, count> sums{};
            film.window.for_each([&](ivec2 pixel) {
                const ivec2 quarter = 2 * pixel / settings.size;
                sums[2 * quarter.y + quarter.x] += mean(film.radiance[film.window.index(pixel)]);
                sums[4] += mean(film.radiance[film.window.index(pixel)]);
                sums[5] += film.alpha[film.window.index(pixel)];
            });
            for (int i = 0; i < count; ++i) {
                means[i] += (sums[i] - before[i]) / runs;
                variances[i] += std::pow(sums[i] - before[i], 2) / runs;
            }
            before = sums;
        }
        for (int i = 0; i < count; ++i)
            variances[i] = std::max(variances[i] - means[i] * means[i], 0.0) / (runs - 1);
    }

    /// The greatest difference that `tolerance` leaves, in standard errors.
    double z_score(const Moments& other, double tolerance) const {
        double worst = 0;
        for (int i = 0; i < count; ++i) {
            const double excess =
                std::abs(means[i] - other.means[i]) - tolerance * (other.means[i] + other.means[4] / 20);
            if (excess > 0) worst = std::max(worst, excess / std::sqrt(variances[i] + other.variances[i]));
        }
        return worst;
    }

    std::array<double, count> means{};
    std::array<double, count> variances{};  ///< Of the means.
};

RenderSettings plain(RenderSettings settings, Switch culling) {
    settings.integrator = Integrator::path;
    settings.light_sampler = LightSampling::all;
    settings.culling = culling;
    settings.guiding = Switch::off;
    return settings;
}

std::vector<Color> pixels_of(Renderer& renderer, const PixelWindow& window, int samples) {
    Film film{window};
    renderer.render(film, samples);
    return colors_of(film);
}

void check_against_reference(const Scene& scene, int frame) {
    RenderSettings settings = scene.settings;
    // Just so many are planned for that learning pays.
    settings.spp = 1'700'000 / (settings.size.x * settings.size.y);
    Renderer usual{scene, settings};
    Renderer reference{scene, plain(settings, Switch::off), {.packets = false}};
    Renderer audited{scene, plain(settings, Switch::on), {.audit = true, .packets = false}};
    for (Renderer* renderer : {&usual, &reference, &audited}) renderer->begin_frame(frame);

    const PixelWindow whole{ivec2{0}, settings.size};
    CHECK((pixels_of(audited, whole, 8) == pixels_of(reference, whole, 8)));
    CHECK(audited.statistics().rays.shadow_rays.wrongly_culled == 0);

    // Rare, bright samples raise false alarms, which more samples put to rest. Bias only shows the more.
    const double tolerance = settings.integrator == Integrator::path ? 0.002 : 0.06;
    double z = infinity;
    for (int runs = 16; runs <= 1024 && z > 4; runs *= 8)
        z = Moments{usual, settings, runs}.z_score({reference, settings, runs}, tolerance);
    CHECK(z <= 4);
    CHECK(usual.statistics().rays.lost_samples + reference.statistics().rays.lost_samples == 0);
}

void check_crop_and_shard(RandomScene& set, int frame) {
    const ScratchFolder folder;
    Job job{.settings = set.scene.settings, .frames = {1, 2, 3}, .outputs = {folder / "whole.#.exr"}};
    job.settings.spp = set.chance(0.5) ? 3 : 40;
    if (set.chance(0.4)) job.settings.noise = 0.1F;
    if (set.chance(0.3)) job.settings.aovs = {Aov::albedo, Aov::groups, Aov::illuminance};
    if (set.chance(0.15) && can_denoise()) job.settings.denoise = Switch::on;
    if (set.chance(0.5)) job.cache = folder / "cache";
    CHECK(run_job(set.scene, job, ignore_log, {}).lost_samples == 0);

    const ivec2 corner{set.whole(0, 5), set.whole(0, 3)};
    job.crop = PixelWindow{corner, corner + ivec2{set.whole(1, 4), set.whole(1, 3)}};
    job.frames = {frame};
    job.outputs = {folder / "part.#.exr"};
    run_job(set.scene, job, ignore_log, {});

    const StoredImage whole{frame_path(folder / "whole.#.exr", frame)};
    const StoredImage part{frame_path(job.outputs[0], frame)};
    CHECK(part.is_part_of(whole));
}

}  // namespace

TEST_CASE("any combination of features ends, and agrees with a plain reference") {
    const int seed = GENERATE(from_range(seeds()));
    CAPTURE(seed);
    const Watchdog watchdog{seed};
    RandomScene set{static_cast<unsigned>(seed)};
    const int frame = set.whole(1, RandomScene::last_frame);
    check_against_reference(set.scene, frame);
    check_crop_and_shard(set, frame);
}

}  // namespace lamplight::test
