#include "output/image_file.hpp"

#include <cctype>
#include <fstream>

#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>
#include <tbb/task_arena.h>

#include "core/error.hpp"

namespace lamplight {
namespace {

/// The one text that all three formats keep.
constexpr const char* description_attribute = "ImageDescription";

std::string encode(const std::string& extension, OIIO::ImageSpec spec, const void* pixels,
                   const std::string& description) {
    spec.attribute("Software", "Lamplight " LAMPLIGHT_VERSION);
    if (!description.empty()) spec.attribute(description_attribute, description);
    // OpenEXR compresses in a pool of its own, which must respect --threads too.
    OIIO::attribute("exr_threads", tbb::this_task_arena::max_concurrency());

    std::vector<unsigned char> bytes;
    OIIO::Filesystem::IOVecOutput memory{bytes};
    const std::string name = "image." + extension;
    const auto output = OIIO::ImageOutput::create(name, &memory);
    if (!output || !output->open(name, spec) || !output->write_image(spec.format, pixels) ||
        !output->close()) {
        throw std::runtime_error{"cannot encode the image: " +
                                 (output ? output->geterror() : OIIO::geterror())};
    }
    return {bytes.begin(), bytes.end()};
}

bool ends_with(const std::filesystem::path& file, std::string_view trailer) {
    std::ifstream stream{file, std::ios::binary};
    std::string tail(trailer.size(), '\0');
    const auto size = static_cast<std::streamsize>(tail.size());
    return stream.seekg(-size, std::ios::end).read(tail.data(), size) && tail == trailer;
}

/// An EXR has no trailer, but a file that was cut short lacks its last row.
bool has_last_row(OIIO::ImageInput& input) {
    const OIIO::ImageSpec& spec = input.spec();
    std::vector<float> row(static_cast<std::size_t>(spec.width) * spec.nchannels);
    return input.read_scanline(spec.y + spec.height - 1, 0, row.data());
}

}  // namespace

ImageFormat format_of(const std::filesystem::path& file) {
    std::string extension = file.extension().string();
    for (char& c : extension) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    if (extension == ".exr") return ImageFormat::exr;
    if (extension == ".png") return ImageFormat::png;
    if (extension == ".jpg" || extension == ".jpeg") return ImageFormat::jpeg;
    throw InputError{file.string() +
                     ": the extension names no format that can be written; use .exr, .png or .jpg"};
}

std::string encode_exr(const LinearImage& image, const ExrMetadata& metadata) {
    const ivec2 size = image.window.size();
    OIIO::ImageSpec spec{size.x, size.y, static_cast<int>(image.channels.size()), OIIO::TypeDesc::FLOAT};
    spec.channelnames = image.channels;
    spec.alpha_channel = image.has_alpha() ? 3 : -1;
    spec.x = image.window.min.x;
    spec.y = image.window.min.y;
    spec.full_width = metadata.full_size.x;
    spec.full_height = metadata.full_size.y;
    spec.attribute("compression", "zip");
    spec.attribute("samples", metadata.samples);
    spec.attribute("renderSeconds", metadata.render_seconds);
    // GLM's columns are OpenEXR's rows, since OpenEXR multiplies from the other side.
    spec.attribute("worldToCamera", OIIO::TypeMatrix44, &metadata.world_to_camera);
    spec.attribute("worldToNDC", OIIO::TypeMatrix44, &metadata.world_to_ndc);
    return encode("exr", spec, image.values.data(), metadata.description);
}

std::string encode_display(const DisplayImage& image, ImageFormat format, const std::string& description) {
    OIIO::ImageSpec spec{image.size.x, image.size.y, image.has_alpha ? 4 : 3, OIIO::TypeDesc::UINT8};
    spec.attribute("oiio:UnassociatedAlpha", 1);
    spec.attribute("oiio:ColorSpace", "sRGB");
    if (format == ImageFormat::png) return encode("png", spec, image.values.data(), description);
    spec.attribute("compression", "jpeg:92");
    spec.attribute("jpeg:subsampling", "4:4:4");
    return encode("jpg", spec, image.values.data(), description);
}

std::optional<std::string> read_description(const std::filesystem::path& file) {
    const ImageFormat format = format_of(file);
    if (format == ImageFormat::png && !ends_with(file, "IEND\xAE\x42\x60\x82")) return std::nullopt;
    if (format == ImageFormat::jpeg && !ends_with(file, "\xFF\xD9")) return std::nullopt;
    const auto input = OIIO::ImageInput::open(file.string());
    if (input && (format != ImageFormat::exr || has_last_row(*input))) {
        return input->spec().get_string_attribute(description_attribute);
    }
    // OpenImageIO prints an error that nobody has fetched.
    static_cast<void>(input ? input->geterror() : OIIO::geterror());
    return std::nullopt;
}

}  // namespace lamplight
