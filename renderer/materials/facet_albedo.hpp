/// How much light leaves a rough surface after meeting one facet. The tables are computed at first use.
#pragma once

namespace lamplight {

struct FacetAlbedo {
    float white;    ///< With facets that reflect everything.
    float grazing;  ///< With Schlick's term for a reflectance of 0.
};

/// `cosine` is that of the view.
FacetAlbedo reflection_albedo(float cosine, float roughness);

/// Reflected and refracted together. `eta` is the far side's index over the viewer's.
float glass_albedo(float cosine, float roughness, float eta);

}  // namespace lamplight
