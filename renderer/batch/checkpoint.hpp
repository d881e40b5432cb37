#pragma once

#include <filesystem>

#include "batch/recipe.hpp"

namespace lamplight {

/// A frame in the making.
struct PartialFrame {
    Film film;
    double seconds = 0;  ///< Spent sampling, over all runs.
};

/// Keeps a partial frame beside the image that it will become.
class Checkpoint {
public:
    /// `recipe` is that of the job's film. The job must outlive the checkpoint.
    Checkpoint(const std::filesystem::path& image, const Job& job, Recipe recipe);

    /// Replaces the empty `frame` if a sound checkpoint holds all that its film is to keep, or more.
    /// Says what it found.
    void restore(PartialFrame& frame, const Log& log) const;
    void save(const PartialFrame& frame) const;
    void remove() const;

private:
    /// Each returns why it could not, as `Unsealed::fault` does.
    std::string_view load(PartialFrame& frame) const;
    std::string_view load_first_release(PartialFrame& frame) const;

    std::filesystem::path file_;
    const Job& job_;
    Recipe recipe_;
};

}  // namespace lamplight
