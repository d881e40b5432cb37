#pragma once

#include <algorithm>
#include <ctime>
#include <numeric>
#include <vector>

#include <fmt/core.h>

#include "lamplight/visibility/map.hpp"

namespace lamplight::pvs {

/// This thread's CPU time for `work`, which other programs hardly disturb.
template <typename Work>
double milliseconds(const Work& work) {
    const auto now = [] {
        timespec time{};
        clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
        return static_cast<double>(time.tv_sec) * 1e3 + static_cast<double>(time.tv_nsec) * 1e-6;
    };
    const double start = now();
    work();
    return now() - start;
}

/// The sets that one method gave for a list of cells.
struct Run {
    std::vector<visibility::VisibleSet> sets;
    double milliseconds_each = 0;

    std::vector<double> sizes() const {
        std::vector<double> result;
        result.reserve(sets.size());
        for (const auto& set : sets) result.push_back(static_cast<double>(set.size()));
        return result;
    }
    double mean_size() const {
        const std::vector<double> all = sizes();
        return std::reduce(all.begin(), all.end()) / static_cast<double>(all.size());
    }
    /// How many members of the sets of `part` are not in these.
    std::size_t missed_of(const Run& part) const {
        visibility::VisibleSet missed;
        for (std::size_t i = 0; i < sets.size(); ++i) {
            std::ranges::set_difference(part.sets[i], sets[i], std::back_inserter(missed));
        }
        return missed.size();
    }
};

/// The time is the median over `rounds`.
template <typename Compute>
Run run_on(std::span<const visibility::Rect> cells, const Compute& compute, int rounds = 5) {
    Run run;
    std::vector<double> times(rounds);
    for (double& time : times) {
        run.sets.clear();
        time = milliseconds([&] {
            for (const visibility::Rect& cell : cells) run.sets.push_back(compute(cell));
        });
    }
    std::ranges::sort(times);
    run.milliseconds_each = times[times.size() / 2] / static_cast<double>(cells.size());
    return run;
}

}  // namespace lamplight::pvs
