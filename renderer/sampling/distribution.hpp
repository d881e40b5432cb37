#pragma once

#include <span>
#include <vector>

#include "sampling/sobol.hpp"

namespace lamplight {

/// Picks items in proportion to their weights, by inverting their running sum, which keeps strata.
class Distribution {
public:
    void add(double weight) { sums_.push_back(total() + weight); }

    double total() const { return sums_.back(); }
    float probability(std::size_t item) const {
        return static_cast<float>((sums_[item + 1] - sums_[item]) / total());
    }

    /// The total must be positive. `u` is stretched to be uniform again, for further use.
    std::size_t sample(float& u) const {
        const double target = u * total();
        const auto above = std::upper_bound(sums_.begin() + 1, sums_.end() - 1, target);
        u = std::min(static_cast<float>((target - above[-1]) / (above[0] - above[-1])), almost_one);
        return above - sums_.begin() - 1;
    }

private:
    std::vector<double> sums_{0};
};

}  // namespace lamplight
