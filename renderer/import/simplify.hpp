#pragma once

#include "import/importer.hpp"

/// What a file says in a costly way, said in a cheap one. No picture changes.
namespace lamplight {

/// A skin or morph that no track moves becomes an ordinary mesh, which can block light.
void bake_still_deformations(Importer& importer);

/// A blended or masked material that has no holes is opaque.
void drop_needless_alpha(Scene& scene);

/// Frees the tangents that no normal map uses, vertex colours that are all white, and spare capacity.
void drop_needless_attributes(Scene& scene);

}  // namespace lamplight
