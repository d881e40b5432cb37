#include "import/images/image_reader.hpp"

#include <array>

#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>
#include <webp/decode.h>

#include "core/limits.hpp"
#include "import/images/primaries.hpp"
#include "import/images/storage.hpp"
#include "import/paths.hpp"
#include "import/text.hpp"

namespace lamplight {
namespace {

using namespace std::string_view_literals;

/// Left to itself, OpenImageIO tries every decoder it has on a file, video and camera raw among them.
std::string format_of(std::string_view encoded, const std::string& name) {
    constexpr std::array<std::pair<std::string_view, const char*>, 8> signatures{{{"\x89PNG", "png"},
                                                                                  {"\xFF\xD8\xFF", "jpg"},
                                                                                  {"v/1\x01", "exr"},
                                                                                  {"#?", "hdr"},
                                                                                  {"II*\0"sv, "tif"},
                                                                                  {"MM\0*"sv, "tif"},
                                                                                  {"RIFF", "webp"},
                                                                                  {"BM", "bmp"}}};
    for (const auto& [signature, format] : signatures) {
        if (encoded.starts_with(signature)) return format;
    }
    return extension_of(name) == ".tga" ? "tga" : "";
}

using Reserve = std::function<void(std::uint64_t)>;

std::uint64_t checked_area(ivec2 size, const std::string& place, bool flat = true) {
    const std::int64_t area = std::int64_t{size.x} * size.y;
    if (flat && std::min(size.x, size.y) >= 1 && std::max(size.x, size.y) <= limits::image_side &&
        area <= limits::image_pixels)
        return area;
    throw InputError{OIIO::Strutil::fmt::format(
        "{}: the image is {}x{}; use a flat one of at most {} pixels a side and {} in all", place, size.x,
        size.y, limits::image_side, limits::image_pixels)};
}

/// OpenImageIO 2 multiplies a WebP's colours by its alpha, whatever it is asked.
Image decode_webp(std::string_view encoded, const std::string& place, const Reserve& reserve) {
    const auto* data = reinterpret_cast<const std::uint8_t*>(encoded.data());
    WebPBitstreamFeatures features{};
    if (WebPGetFeatures(data, encoded.size(), &features) == VP8_STATUS_OK) {
        Image image{.size = {features.width, features.height}, .channels = features.has_alpha != 0 ? 4 : 3};
        const std::uint64_t bytes = checked_area(image.size, place) * image.channels;
        reserve(bytes);
        image.bytes.resize(bytes);
        const auto decode = image.has_alpha() ? WebPDecodeRGBAInto : WebPDecodeRGBInto;
        if (decode(data, encoded.size(), image.bytes.data(), bytes, image.size.x * image.channels) != nullptr)
            return image;
    }
    throw InputError{place + ": the image is damaged, cut off or animated; export it again"};
}

/// An extra channel of an OpenEXR or TIFF file may be depth or anything else.
int channels_of(const OIIO::ImageSpec& spec, const std::string& format) {
    const int colors = spec.nchannels >= 3 && spec.alpha_channel != 1 ? 3 : 1;
    const bool named = format == "exr" || format == "tif";
    return colors + static_cast<int>(named ? spec.alpha_channel == colors : spec.nchannels > colors);
}

ImageStorage storage_of(const OIIO::ImageSpec& spec, const std::string& format, std::string_view encoded,
                        const std::string& place) {
    ImageStorage storage{.size = {spec.width, spec.height}};
    if (format == "hdr") read_radiance_header(encoded, place, storage);
    if (format == "tif") {
        storage.premultiplied = spec.get_int_attribute("oiio:UnassociatedAlpha") == 0;
        set_tiff_orientation(spec.get_int_attribute("Orientation", 1), storage);
    }
    if (format == "exr") {
        storage.premultiplied = true;
        storage.size = {spec.full_width, spec.full_height};
        const auto offset = [](std::int64_t a, int b) {
            return std::clamp<std::int64_t>(a - b, -limits::image_side, limits::image_side);
        };
        storage.corner = {offset(spec.x, spec.full_x), offset(spec.y, spec.full_y)};
        if (Primaries primaries{};
            spec.getattribute("chromaticities", {OIIO::TypeDesc::FLOAT, 8}, primaries.data()))
            storage.to_rec709 = to_rec709(primaries);
    }
    return storage;
}

}  // namespace

Image decode_image(std::string_view encoded, const std::string& place, const Reserve& reserve) {
    const std::string format = format_of(encoded, place);
    if (format.empty()) {
        throw InputError{place +
                         ": not a PNG, JPEG, OpenEXR, HDR, TIFF, WebP, BMP or TGA image; convert it to one"};
    }
    if (format == "webp") return decode_webp(encoded, place, reserve);

    OIIO::Filesystem::IOMemReader memory{const_cast<char*>(encoded.data()), encoded.size()};
    const auto input = OIIO::ImageInput::create(format);
    if (!input || !input->set_ioproxy(&memory)) {
        throw std::runtime_error{"OpenImageIO cannot read " + format + " images: " + OIIO::geterror()};
    }
    const auto damaged = [&] {
        const std::string detail = input->geterror();
        return InputError{place + ": the image is damaged or cut off (" + quote(trim(detail)) +
                          "); export it again"};
    };
    OIIO::ImageSpec options;
    options.attribute("oiio:UnassociatedAlpha", 1);
    OIIO::ImageSpec spec;
    if (!input->open("image." + format, spec, options)) throw damaged();

    Image image{.size = {spec.width, spec.height}, .channels = channels_of(spec, format)};
    const ImageStorage storage = storage_of(spec, format, encoded, place);
    const std::uint64_t stored =
        checked_area(image.size, place, spec.depth == 1 && !spec.deep && spec.nchannels >= 1);
    const std::uint64_t moved = storage.moves_texels(image.size) ? checked_area(storage.size, place) : 0;
    const auto read = [&]<typename T>(std::vector<T>& values) {
        reserve((stored + moved) * image.channels * sizeof(T));
        values.resize(stored * image.channels);
        return input->read_image(0, 0, 0, image.channels, OIIO::BaseTypeFromC<T>::value, values.data());
    };
    const bool whole = spec.format.is_floating_point() ? read(image.floats)
                       : spec.format.size() > 1        ? read(image.shorts)
                                                       : read(image.bytes);
    if (!whole || input->has_error()) throw damaged();
    normalize(image, storage);
    return image;
}

}  // namespace lamplight
