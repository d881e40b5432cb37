#include "output/image_file.hpp"

#include <cctype>
#include <fstream>
#include <map>
#include <sstream>

#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>
#include <tbb/task_arena.h>

#include "core/digest.hpp"
#include "core/error.hpp"
#include "core/limits.hpp"

namespace lamplight {
namespace {

/// The one text that all three formats keep.
constexpr const char* description_attribute = "ImageDescription";

/// Follows the description, with a digest of the pixels. Not every kind of damage stops a decoder.
constexpr std::string_view checksum_label = "; checksum=";

/// Whatever the order of the channels, which OpenEXR changes.
std::string checksum_of(const OIIO::ImageSpec& spec, const void* pixels) {
    std::map<std::string, Digest> channels;
    const std::size_t bytes = spec.format.size();
    std::vector<std::byte> row(spec.width * bytes);
    for (int channel = 0; channel < spec.nchannels; ++channel) {
        Digest& digest = channels[spec.channelnames[channel]];
        const std::byte* next = static_cast<const std::byte*>(pixels) + channel * bytes;
        for (int y = 0; y < spec.height; ++y) {
            for (int x = 0; x < spec.width; ++x, next += spec.nchannels * bytes)
                std::copy_n(next, bytes, &row[x * bytes]);
            digest.add_all(row);
        }
    }
    Digest all;
    for (const auto& [name, digest] : channels) all.add(digest);
    return all.hex();
}

/// Decoders of JPEG differ in their last digit, so this is of the bytes from its last start-of-scan marker
/// on.
std::string checksum_of_jpeg(std::string_view file) {
    return Digest{}.add_all(file.substr(std::min(file.rfind("\xFF\xDA"), file.size()))).hex();
}

std::string encode_as_is(const std::string& extension, OIIO::ImageSpec spec, const void* pixels,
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

std::string encode(const std::string& extension, const OIIO::ImageSpec& spec, const void* pixels,
                   const std::string& description) {
    if (description.empty()) return encode_as_is(extension, spec, pixels, {});
    const std::string checksum = extension == "jpg"
                                     ? checksum_of_jpeg(encode_as_is(extension, spec, pixels, {}))
                                     : checksum_of(spec, pixels);
    return encode_as_is(extension, spec, pixels, description + std::string{checksum_label} + checksum);
}

std::optional<StoredFrame> decode(OIIO::ImageInput& input, const std::filesystem::path& file) {
    const OIIO::ImageSpec spec = input.spec();
    if (spec.image_pixels() > limits::image_pixels) return std::nullopt;
    std::vector<std::byte> pixels(spec.image_pixels() * spec.nchannels * spec.format.size());
    if (!input.read_image(0, 0, 0, spec.nchannels, spec.format, pixels.data()) || input.has_error())
        return std::nullopt;

    const ImageFormat format = format_of(file);
    std::ostringstream bytes;
    if (format != ImageFormat::exr) bytes << std::ifstream{file, std::ios::binary}.rdbuf();
    if (format == ImageFormat::png && !bytes.view().ends_with("IEND\xAE\x42\x60\x82")) return std::nullopt;
    if (format == ImageFormat::jpeg && !bytes.view().ends_with("\xFF\xD9")) return std::nullopt;

    const std::string text = spec.get_string_attribute(description_attribute);
    const std::size_t label = text.rfind(checksum_label);
    // The first release wrote none.
    if (label != std::string::npos && text.substr(label + checksum_label.size()) !=
                                          (format == ImageFormat::jpeg ? checksum_of_jpeg(bytes.view())
                                                                       : checksum_of(spec, pixels.data()))) {
        return std::nullopt;
    }
    return StoredFrame{text.substr(0, label), {spec.width, spec.height}};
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
    const bool is_srgb = image.encoding == DisplayEncoding{};
    spec.attribute("oiio:ColorSpace", is_srgb ? "sRGB" : "unknown");
    if (format == ImageFormat::png) {
        std::string file = encode("png", spec, image.values.data(), description);
        if (image.encoding && !is_srgb) tag_png(file, *image.encoding);
        return file;
    }
    spec.attribute("compression", "jpeg:92");
    spec.attribute("jpeg:subsampling", "4:4:4");
    return encode("jpg", spec, image.values.data(), description);
}

std::optional<StoredFrame> read_stored_frame(const std::filesystem::path& file) {
    OIIO::ImageSpec as_stored;
    as_stored.attribute("oiio:UnassociatedAlpha", 1);
    const auto input = OIIO::ImageInput::open(file.string(), &as_stored);
    std::optional<StoredFrame> frame = input ? decode(*input, file) : std::nullopt;
    // OpenImageIO prints an error that nobody has fetched.
    static_cast<void>(input ? input->geterror() : OIIO::geterror());
    return frame;
}

}  // namespace lamplight
