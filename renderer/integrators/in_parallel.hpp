/// Loops over work that traces rays.
#pragma once

#include <memory>

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include "core/control.hpp"
#include "geometry/ray_scene.hpp"

namespace lamplight {

/// Calls `work(index)` for each index below `count`, and reports that as the progress of `stage`.
template <typename Work>
void in_parallel(std::size_t count, const Control& control, std::string_view stage, Work work) {
    std::atomic<std::size_t> begun = 0;
    tbb::parallel_for(std::size_t{0}, count, [&](std::size_t index) {
        const FlushDenormals flush_denormals;
        control.report(stage, static_cast<double>(begun++) / static_cast<double>(count));
        work(index);
    });
}

/// Something that is costly to make, such as a path tracer with its queues, once for each thread that asks.
/// Work that holds one must start no parallel loop, or its thread could come to use it twice.
template <typename T>
class PerThread {
public:
    template <typename... Arguments>
    explicit PerThread(const Arguments&... arguments)
        : make_{[&] { return std::make_unique<T>(arguments...); }} {}

    T& local() {
        std::unique_ptr<T>& item = items_.local();
        if (!item) item = make_();
        return *item;
    }
    template <typename Visit>
    void for_each(Visit visit) const {
        for (const std::unique_ptr<T>& item : items_) {
            if (item) visit(*item);
        }
    }

private:
    std::function<std::unique_ptr<T>()> make_;
    tbb::enumerable_thread_specific<std::unique_ptr<T>> items_;
};

template <typename T>
std::vector<T> concatenated(const std::vector<std::vector<T>>& parts) {
    std::vector<T> all;
    for (const std::vector<T>& part : parts) all.insert(all.end(), part.begin(), part.end());
    return all;
}

}  // namespace lamplight
