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

struct StoredFrame {
    std::string description;
    ivec2 size;
};

/// Decodes all of `file`. Nothing if it is cut off or damaged, or its pixels are no longer those that were
/// written.
std::optional<StoredFrame> read_stored_frame(const std::filesystem::path& file);

}  // namespace lamplight
