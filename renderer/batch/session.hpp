#pragma once

#include "batch/disk_cache.hpp"
#include "batch/preview.hpp"

namespace lamplight {

/// One renderer, and the frames of a job that it is taken through.
class Session {
public:
    Session(const Scene& scene, const Job& job, const Outputs& outputs, const Log& log,
            const Control& control, std::size_t frame_count);

    /// Only the pre-passes that a cache keeps.
    void prepare();
    /// Returns the filter that the frame has, which an old checkpoint may have decided.
    PixelFilter render(int frame);

    JobStatistics statistics() const;

private:
    /// The part of the whole job that a call of `Renderer::render` covers.
    struct Run {
        std::string stage;
        double start = 0;
        double length = 0;
    };

    void report(std::string_view stage, double fraction) const;
    void begin_frame(int frame);
    void meter_once();
    void add_samples(PartialFrame& partial, int count, std::span<const PixelWindow> regions);
    void denoise(Negative& negative);
    void finish(const PartialFrame& partial, int frame, const Checkpoint& checkpoint);

    const Scene& scene_;
    const Job& job_;
    const Outputs& outputs_;
    const Log& log_;
    const Control& control_;
    std::size_t frame_count_;
    Preview preview_{job_, outputs_, log_};
    std::optional<Metering> metering_;
    std::optional<Run> run_;
    std::optional<DiskCache> cache_;
    std::optional<Renderer> renderer_;
    std::optional<int> begun_frame_;
    bool told_of_black_ = false;
    JobStatistics totals_;
};

}  // namespace lamplight
