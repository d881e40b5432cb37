#include "import/image_reader.hpp"

#include <array>

#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>

#include "core/limits.hpp"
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

/// Reads up to four channels straight into RGBA texels, then spreads grey over the colours.
template <typename T>
bool read_texels(OIIO::ImageInput& input, std::vector<T>& texels, T opaque) {
    const OIIO::ImageSpec& spec = input.spec();
    // A fourth channel of an OpenEXR file may be depth or anything else.
    const bool alpha = !std::is_floating_point_v<T> || spec.alpha_channel == 3;
    const int channels = std::min(spec.nchannels, alpha ? 4 : 3);
    texels.assign(4 * spec.image_pixels(), opaque);
    if (!input.read_image(0, 0, 0, channels, OIIO::BaseTypeFromC<T>::value, texels.data(), 4 * sizeof(T))) {
        return false;
    }
    for (std::size_t i = 0; channels < 3 && i < texels.size(); i += 4) {
        texels[i + 3] = texels[i + 1];
        texels[i + 1] = texels[i + 2] = texels[i];
    }
    return true;
}

}  // namespace

Image decode_image(std::string_view encoded, const std::string& place,
                   const std::function<void(std::uint64_t)>& reserve) {
    const std::string format = format_of(encoded, place);
    if (format.empty()) {
        throw InputError{place +
                         ": not a PNG, JPEG, OpenEXR, HDR, TIFF, WebP, BMP or TGA image; convert it to one"};
    }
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

    Image image{{spec.width, spec.height}};
    if (spec.width < 1 || spec.height < 1 || spec.depth != 1 || spec.deep || spec.nchannels < 1 ||
        std::max(spec.width, spec.height) > limits::image_side ||
        spec.image_pixels() > limits::image_pixels) {
        throw InputError{OIIO::Strutil::fmt::format(
            "{}: the image is {}x{}; use a flat one of at most {} pixels a side and {} in all", place,
            spec.width, spec.height, limits::image_side, limits::image_pixels)};
    }
    const bool linear = spec.format.is_floating_point();
    reserve(spec.image_pixels() * 4 * (linear ? sizeof(float) : 1));
    const bool read = linear ? read_texels(*input, image.floats, 1.0F)
                             : read_texels<std::uint8_t>(*input, image.bytes, 255);
    if (!read || input->has_error()) throw damaged();

    // Captured skies hold slightly negative values, and a sun that overflowed a half float.
    constexpr float largest_half = 65504;
    for (float& value : image.floats) {
        value = value == infinity ? largest_half : value > 0 ? std::min<float>(value, limits::magnitude) : 0;
    }
    return image;
}

}  // namespace lamplight
