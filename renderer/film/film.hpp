#pragma once

#include <bit>
#include <span>

#include "film/pixel_window.hpp"
#include "scene/settings.hpp"

namespace lamplight {

/// A sum for each pixel. `T` is made of floats.
template <typename T>
class Sums {
public:
    Sums() = default;
    /// A compensated sum carries what each addition rounds away (Kahan, 1965), for twice the memory.
    Sums(std::size_t count, bool compensated) : values_(count, T{}), carries_(compensated ? count : 0, T{}) {}

    bool empty() const { return values_.empty(); }
    const T& operator[](std::size_t pixel) const { return values_[pixel]; }

    void add(std::size_t pixel, const T& term) {
        auto sum = std::bit_cast<Floats>(values_[pixel]);
        const auto terms = std::bit_cast<Floats>(term);
        if (carries_.empty()) {
            for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += terms[i];
        } else {
            auto carry = std::bit_cast<Floats>(carries_[pixel]);
            for (std::size_t i = 0; i < sum.size(); ++i) {
                const double exact = double{sum[i]} + carry[i] + terms[i];
                sum[i] = static_cast<float>(exact);
                carry[i] = std::isfinite(sum[i]) ? static_cast<float>(exact - sum[i]) : 0;
            }
            carries_[pixel] = std::bit_cast<T>(carry);
        }
        values_[pixel] = std::bit_cast<T>(sum);
    }

    /// Calls `visit` with each array, for storing or filling it.
    template <typename Self, typename Visit>
    static void for_each_array(Self& sums, Visit visit) {
        visit(std::span{sums.values_});
        visit(std::span{sums.carries_});
    }

private:
    // NOLINTNEXTLINE(bugprone-sizeof-expression): T may be one float.
    using Floats = std::array<float, sizeof(T) / sizeof(float)>;

    std::vector<T> values_;
    std::vector<T> carries_;
};

/// What the denoiser is told about a pixel besides its colour.
struct PixelFeatures {
    Color albedo{0};   ///< Of the first surface that is not a mirror or clear glass, in [0, 1].
    vec3 normal{0};    ///< Its shading normal, in world space.
    float direct = 0;  ///< The brightness of `PixelLayers::direct`.
    /// The samples that these are of. A checkpoint of the first release has samples without features.
    float samples = 0;
    Color emitted{0};  ///< By the lamps and the sky in view.

    /// The emission of that release's samples, if they do have features.
    static constexpr float unknown = std::numeric_limits<float>::quiet_NaN();
    float complete_samples() const { return std::isnan(emitted.x) ? 0 : samples; }
};

/// What the other extra layers are made from.
struct PixelLayers {
    float hits = 0;    ///< Samples that met a surface.
    Color direct{0};   ///< Emitters in view and their light after one bounce; the rest is indirect.
    float traced = 0;  ///< Shadow rays, as in `ShadowRayCounts`.
    float blocked = 0;
    float culled = 0;
    float candidates = 0;  ///< Lights that may be visible from the first surface.
};

/// Sums over some samples of one pixel.
struct PixelSamples {
    int count = 0;
    Color radiance{0};
    float alpha = 0;
    PixelFeatures features;
    PixelLayers layers;
    float illuminance = 0;
    std::vector<Color> groups;
};

/// A pixel's brightness when its count was last a power of two, and the change since the one before.
struct Doubling {
    float brightness = infinity;
    float change = infinity;
};

/// What a film keeps besides radiance, counts and variance.
struct FilmContents {
    bool features = false;
    bool layers = false;
    bool alpha = false;
    bool compensated = false;
    bool illuminance = false;
    std::uint32_t groups = 0;  ///< How many light groups.

    /// Up to this many samples, plain sums are within 2e-5 at the very worst.
    static constexpr int most_plain_samples = 4096;

    bool includes(const FilmContents& other) const {
        return features >= other.features && layers >= other.layers && alpha >= other.alpha &&
               illuminance >= other.illuminance && (groups == other.groups || other.groups == 0);
    }
};

/// Sums of samples. The pixel filter is in where they were taken, so each counts alike and in one pixel.
struct Film {
    explicit Film(PixelWindow pixels = {}, FilmContents kept = {},
                  PixelFilter pixel_filter = PixelFilter::box);

    static std::size_t bytes_a_pixel(FilmContents kept);

    void add(std::size_t pixel, const PixelSamples& run);

    Color color(std::size_t pixel) const { return radiance[pixel] / divisor(pixel); }
    float opacity(std::size_t pixel) const {
        return alpha.empty() ? 1 : std::clamp(alpha[pixel] / divisor(pixel), 0.0F, 1.0F);
    }
    /// Means, not sums. The normal is filtered like the colour, and so is not of unit length.
    PixelFeatures mean_features(std::size_t pixel) const;
    /// Of the brightness of `color`, judged by how the halves of its samples differ. Each half is stratified,
    /// so the spread of samples or runs would say far too much, above all at edges. Infinite before they
    /// double.
    float variance(std::size_t pixel) const;
    float divisor(std::size_t pixel) const { return static_cast<float>(std::max(counts[pixel], 1)); }

    template <typename Self, typename Visit>
    static void for_each_array(Self& film, Visit visit) {
        visit(std::span{film.counts});
        Sums<Color>::for_each_array(film.radiance, visit);
        visit(std::span{film.doublings});
        Sums<float>::for_each_array(film.alpha, visit);
        Sums<PixelFeatures>::for_each_array(film.features, visit);
        Sums<PixelLayers>::for_each_array(film.layers, visit);
        Sums<float>::for_each_array(film.illuminance, visit);
        Sums<Color>::for_each_array(film.groups, visit);
    }

    PixelWindow window;
    FilmContents contents;
    PixelFilter filter;
    /// What every pixel that is still being sampled has reached. After an interruption some have more.
    int samples = 0;
    std::vector<int> counts;
    Sums<Color> radiance;
    std::vector<Doubling> doublings;
    Sums<float> alpha;
    Sums<PixelFeatures> features;
    Sums<PixelLayers> layers;
    Sums<float> illuminance;
    Sums<Color> groups;  ///< Those of a pixel lie side by side.
};

/// For each pixel of `window`, the mean brightness of those around it there. Relative errors are divided by
/// this, since a noisy divisor would hide the very noise that is measured.
std::vector<double> blurred_brightness(const Film& film, const PixelWindow& window);

}  // namespace lamplight
