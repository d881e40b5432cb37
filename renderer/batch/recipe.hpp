#pragma once

#include <map>
#include <string>
#include <vector>

#include "batch/job.hpp"
#include "output/image_file.hpp"

namespace lamplight {

/// All that decides some pixels, by name. Each image carries its recipe, so a finished frame is known from
/// the file alone, wherever it was made. A setting that is absent had its implied value, by nobody's choice.
using Recipe = std::map<std::string, std::string>;

/// Of a frame's samples.
Recipe film_recipe(const Scene& scene, const Job& job, int frame);

/// What a run has made of the settings that leave something open.
struct Finish {
    bool denoised = false;
    std::string config_digest;  ///< As in `ViewTransform`.
};

/// Of one of its files.
Recipe file_recipe(const Scene& scene, const Job& job, int frame, ImageFormat format, const Finish& finish);

/// "lamplight-recipe=2; name=value; name=value"
std::string to_text(const Recipe& recipe);
/// Reads that of any release. Empty if the text is no recipe.
Recipe parse_recipe(const std::string& text);

/// The same for equal recipes, whatever settings a later release adds.
Digest digest_of(const Recipe& recipe);

struct RecipeChanges {
    /// Each makes the pixels stale, as in "spp was 64 and is now 256".
    std::vector<std::string> reasons;
    /// Flags that would give the old pixels, where nothing but a default has changed.
    std::set<std::string> old_look;
};

RecipeChanges compare(const Recipe& found, const Recipe& wanted, const RenderSettings& settings);

}  // namespace lamplight
