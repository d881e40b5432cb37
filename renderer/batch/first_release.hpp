/// Version 1 of the recipe and of the checkpoint, which users still have.
#pragma once

#include "batch/checkpoint.hpp"

namespace lamplight::first_release {

/// From the entries of its recipe to today's.
Recipe upgrade(Recipe recipe);

/// The key that it sealed a checkpoint with. Nothing if the user has since asked for what it could not do.
std::optional<Digest> checkpoint_key(const Recipe& film_recipe, const RenderSettings& settings);

/// Puts the samples of its checkpoint for `window` into the empty `frame`. False if the size is wrong.
bool restore(std::span<const std::byte> content, const PixelWindow& window, bool has_layers,
             PartialFrame& frame);

}  // namespace lamplight::first_release
