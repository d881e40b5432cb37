#pragma once

#include <tbb/parallel_for.h>

#include "core/control.hpp"
#include "pvs/result.hpp"

namespace lamplight::pvs {

/// Gives each cell the set `compute(index)`, in parallel, and reports progress.
template <typename Compute>
void fill_cells(std::vector<Cell>& cells, const Control& control, const Compute& compute) {
    std::atomic<std::size_t> done = 0;
    tbb::parallel_for(std::size_t{0}, cells.size(), [&](std::size_t index) {
        cells[index].visible = compute(index);
        control.report("visible sets", static_cast<double>(++done) / static_cast<double>(cells.size()));
    });
}

}  // namespace lamplight::pvs
