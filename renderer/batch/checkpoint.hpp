#pragma once

#include <filesystem>

#include "core/digest.hpp"
#include "core/error.hpp"
#include "film/film.hpp"

namespace lamplight {

/// A frame in the making.
struct PartialFrame {
    Film film;
    double seconds = 0;  ///< Spent sampling, over all runs.
};

/// Keeps a partial frame beside the image that it will become.
class Checkpoint {
public:
    /// `key` stands for everything that decides the film.
    Checkpoint(const std::filesystem::path& image, const Digest& key);

    /// Fills `frame`, whose film has the right shape, if a sound checkpoint exists. Says what it found.
    void restore(PartialFrame& frame, const Log& log) const;
    void save(const PartialFrame& frame) const;
    void remove() const;

private:
    std::filesystem::path file_;
    Digest key_;
};

}  // namespace lamplight
