#pragma once

#include "batch/outputs.hpp"
#include "core/stopwatch.hpp"

namespace lamplight {

/// Keeps the job's preview file up to date. A rough sketch stands in for the pixels that have no samples yet.
/// Without a preview file it does nothing; one that cannot be written costs a warning, not the render.
class Preview {
public:
    Preview(const Job& job, const Outputs& outputs, const Log& log)
        : job_{job}, outputs_{outputs}, log_{log} {}

    /// Shows a sketch of the frame.
    void begin(Renderer& renderer, int frame);
    void set_exposure(float metered) { exposure_ = metered; }

    double seconds_until_due() const;
    /// The samples so far, if it is time for them.
    void update(const Film& film);
    void show(const Negative& negative);

private:
    void show_so_far(const Film& film);

    const Job& job_;
    const Outputs& outputs_;
    const Log& log_;
    bool enabled_ = job_.preview.has_value();
    Film sketch_;
    std::optional<float> exposure_;
    Stopwatch since_shown_;
    double interval_ = 0;
};

}  // namespace lamplight
