#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "output/develop.hpp"
#include "output/display.hpp"

namespace lamplight {

enum class ImageFormat { exr, png, jpeg };

/// By the extension, in either case. Throws `InputError` for any other.
ImageFormat format_of(const std::filesystem::path& file);

struct ExrMetadata {
    std::string description;
    ivec2 full_size{0};  ///< Of the image that a crop is part of.
    int samples = 0;
    float render_seconds = 0;
    /// As OpenEXR defines them: the camera looks along +Z, and NDC runs from (0, 0) at the top left to (1,
    /// 1).
    glm::mat4 world_to_camera{1};
    glm::mat4 world_to_ndc{1};
};

/// The bytes of a losslessly compressed file of 32-bit floats.
std::string encode_exr(const LinearImage& image, const ExrMetadata& metadata);

/// The bytes of a PNG or JPEG file.
std::string encode_display(const DisplayImage& image, ImageFormat format,
                           const std::string& description = {});

/// The description that `file` was encoded with, or nothing if it is not a whole image.
std::optional<std::string> read_description(const std::filesystem::path& file);

}  // namespace lamplight
