#include "import/images/image_reader.hpp"

#include <array>
#include <span>

#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>
#include <webp/decode.h>

#include "core/limits.hpp"
#include "import/images/integrity.hpp"
#include "import/images/primaries.hpp"
#include "import/images/storage.hpp"
#include "import/paths.hpp"
#include "import/scalar.hpp"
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
class WebpDecoder {
public:
    WebpDecoder(std::string_view encoded, const std::string& place)
        : data_{reinterpret_cast<const std::uint8_t*>(encoded.data()), encoded.size()}, place_{place} {
        if (WebPGetFeatures(data_.data(), data_.size(), &features_) != VP8_STATUS_OK ||
            features_.has_animation != 0)
            fail();
    }

    Image header() const {
        return {.size = {features_.width, features_.height}, .channels = features_.has_alpha != 0 ? 4 : 3};
    }
    std::uint64_t bytes_needed() const { return checked_area(header().size, place_) * header().channels; }
    /// The container states its length.
    bool looks_whole() const {
        return read_scalar(reinterpret_cast<const char*>(&data_[4]), Scalar::uint32) + 8 <=
               static_cast<double>(data_.size());
    }

    Image decode() const {
        Image image = header();
        image.bytes.resize(bytes_needed());
        const auto decode_into = image.has_alpha() ? WebPDecodeRGBAInto : WebPDecodeRGBInto;
        if (decode_into(data_.data(), data_.size(), image.bytes.data(), image.bytes.size(),
                        image.size.x * image.channels) == nullptr)
            fail();
        return image;
    }

private:
    [[noreturn]] void fail() const {
        throw InputError{place_ + ": the image is damaged, cut off or animated; export it again"};
    }

    std::span<const std::uint8_t> data_;
    const std::string& place_;
    WebPBitstreamFeatures features_{};
};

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

class OiioDecoder {
public:
    OiioDecoder(std::string_view encoded, const std::string& place)
        : encoded_{encoded},
          place_{place},
          format_{format_of(encoded, place)},
          memory_{const_cast<char*>(encoded.data()), encoded.size()},
          input_{OIIO::ImageInput::create(format_)} {
        if (!input_ || !input_->set_ioproxy(&memory_))
            throw std::runtime_error{"OpenImageIO cannot read " + format_ + " images: " + OIIO::geterror()};
        OIIO::ImageSpec options;
        options.attribute("oiio:UnassociatedAlpha", 1);
        if (!input_->open("image." + format_, spec_, options)) fail();
        storage_ = storage_of(spec_, format_, encoded, place);
    }

    Image header() const {
        return {.size = storage_.upright_size(), .channels = channels_of(spec_, format_)};
    }

    std::uint64_t bytes_needed() const {
        const ivec2 size{spec_.width, spec_.height};
        const std::uint64_t stored =
            checked_area(size, place_, spec_.depth == 1 && !spec_.deep && spec_.nchannels >= 1);
        const std::uint64_t moved = storage_.moves_texels(size) ? checked_area(storage_.size, place_) : 0;
        return (stored + moved) * channels_of(spec_, format_) * value_size();
    }

    /// False also where only decoding can tell. HDR, BMP and TGA files are hardly smaller than their texels.
    bool looks_whole() {
        if (format_ == "png") return is_whole_png(encoded_);
        if (format_ == "jpg") return is_whole_jpeg(encoded_);
        return (format_ == "exr" || format_ == "tif") && has_row(0) && has_row(spec_.height - 1);
    }

    Image decode() {
        Image image{.size = {spec_.width, spec_.height}, .channels = channels_of(spec_, format_)};
        const auto read = [&]<typename T>(std::vector<T>& values) {
            values.resize(spec_.image_pixels() * image.channels);
            return input_->read_image(0, 0, 0, image.channels, OIIO::BaseTypeFromC<T>::value, values.data());
        };
        const bool whole = value_size() == 4   ? read(image.floats)
                           : value_size() == 2 ? read(image.shorts)
                                               : read(image.bytes);
        if (!whole || input_->has_error()) fail();
        normalize(image, storage_);
        return image;
    }

private:
    std::size_t value_size() const {
        return spec_.format.is_floating_point() ? 4 : std::min<std::size_t>(spec_.format.size(), 2);
    }

    /// Of a tiled image, the row of tiles that holds it.
    bool has_row(int row) {
        const bool tiled = spec_.tile_width > 0 && spec_.tile_height > 0;
        const int height = tiled ? spec_.tile_height : 1;
        const int first = spec_.y + row / height * height;
        const int rows = std::min(height, spec_.height - row / height * height);
        std::vector<float> values(static_cast<std::size_t>(spec_.width) * rows);
        return tiled ? input_->read_tiles(0, 0, spec_.x, spec_.x + spec_.width, first, first + rows, spec_.z,
                                          spec_.z + 1, 0, 1, OIIO::TypeFloat, values.data())
                     : input_->read_scanlines(0, 0, first, first + 1, spec_.z, 0, 1, OIIO::TypeFloat,
                                              values.data());
    }

    [[noreturn]] void fail() const {
        const std::string detail = input_->geterror();
        throw InputError{place_ + ": the image is damaged or cut off (" + quote(trim(detail)) +
                         "); export it again"};
    }

    std::string_view encoded_;
    const std::string& place_;
    std::string format_;
    OIIO::Filesystem::IOMemReader memory_;
    std::unique_ptr<OIIO::ImageInput> input_;
    OIIO::ImageSpec spec_;
    ImageStorage storage_;
};

template <typename Decoder>
Image open_with(const std::shared_ptr<const std::string>& encoded, const std::string& place,
                const std::function<void(std::uint64_t)>& reserve) {
    Decoder decoder{*encoded, place};
    const std::uint64_t bytes = decoder.bytes_needed();
    reserve(bytes);
    // Texels that are no larger than their file are better kept themselves.
    if (bytes <= encoded->size() || !decoder.looks_whole()) return decoder.decode();
    Image image = decoder.header();
    image.decode = [encoded, place] { return Decoder{*encoded, place}.decode(); };
    return image;
}

}  // namespace

Image open_image(std::string encoded, const std::string& place,
                 const std::function<void(std::uint64_t)>& reserve) {
    const std::string format = format_of(encoded, place);
    if (format.empty()) {
        throw InputError{place +
                         ": not a PNG, JPEG, OpenEXR, HDR, TIFF, WebP, BMP or TGA image; convert it to one"};
    }
    const auto shared = std::make_shared<const std::string>(std::move(encoded));
    return format == "webp" ? open_with<WebpDecoder>(shared, place, reserve)
                            : open_with<OiioDecoder>(shared, place, reserve);
}

}  // namespace lamplight
