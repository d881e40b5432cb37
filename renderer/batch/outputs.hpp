#pragma once

#include "batch/checkpoint.hpp"
#include "batch/metering.hpp"
#include "film/sight.hpp"
#include "output/open_image_denoise.hpp"

namespace lamplight {

/// The one way from a job's films to its files: denoise, expose, view, encode.
class Outputs {
public:
    /// Throws `InputError` unless the files can be written, with the view and the denoiser that they need.
    Outputs(const Scene& scene, const Job& job, const Log& log);

    /// Whether every file of the frame is whole, and made from this scene and these settings.
    bool is_finished(int frame);
    /// The flags that would give the look of the finished frames, where today's defaults would not.
    const std::set<std::string>& old_look() const { return old_look_; }

    bool needs_metering() const;
    /// An empty film that will hold all that the files need.
    Film make_film() const;

    bool denoises() const { return denoiser_.has_value(); }
    /// Fills `negative.denoised`. Only if it `denoises`.
    void denoise(Negative& negative, std::span<const PixelSight> sight, const Metering& metering,
                 const Control& control) const;

    /// Whether the file must wait for the denoiser.
    bool needs_denoising(const std::filesystem::path& file) const;
    /// Where the negative lacks the denoised colours, the file gets the raw ones, and says so in its recipe.
    void write(const std::filesystem::path& file, const Negative& negative, int frame, double seconds,
               const Metering& metering) const;
    /// A picture that is not finished, and so has no layers and no recipe.
    void write_preview(const Negative& negative, float metered_exposure) const;

private:
    bool is_denoised(ImageFormat format) const;
    bool shows_illuminance() const;
    std::string encode(const Negative& negative, const std::set<Aov>& aovs, ImageFormat format,
                       float metered_exposure, const ExrMetadata& metadata) const;

    const Scene& scene_;
    const Job& job_;
    const Log& log_;
    ViewTransform view_;
    std::optional<OpenImageDenoise> denoiser_;
    std::set<std::string> old_look_;
};

}  // namespace lamplight
