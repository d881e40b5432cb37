#pragma once

#include <string_view>

#include "scene/texture.hpp"

namespace lamplight {

/// How the values in a file differ from those of an `Image`.
struct ImageStorage {
    bool premultiplied = false;
    glm::mat3 to_rec709{1};      ///< For floats.
    bool transposed = false;     ///< The file's rows are columns.
    glm::bvec2 reversed{false};  ///< It starts at the right, or at the bottom.
    ivec2 corner{0};             ///< Of the stored texels, within `size`.
    ivec2 size{0};               ///< Of the whole image, before it is transposed.

    ivec2 upright_size() const { return transposed ? ivec2{size.y, size.x} : size; }
    bool moves_texels(ivec2 stored_size) const {
        return transposed || glm::any(reversed) || corner != ivec2{0} || size != stored_size;
    }
};

/// Adds what the header of a Radiance picture says of its exposure, primaries and order.
void read_radiance_header(std::string_view file, const std::string& place, ImageStorage& storage);
/// Adds what TIFF's Orientation tag says.
void set_tiff_orientation(int tag, ImageStorage& storage);

/// Brings an image that holds the file's values to what `Image` promises.
void normalize(Image& image, const ImageStorage& storage);

}  // namespace lamplight
