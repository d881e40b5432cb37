#pragma once

#include <algorithm>
#include <filesystem>
#include <vector>

#include <OpenImageIO/imageio.h>

namespace lamplight::test {

/// An image file as another program would read it.
struct StoredImage {
    explicit StoredImage(const std::filesystem::path& file) {
        OIIO::ImageSpec as_stored;
        as_stored.attribute("oiio:UnassociatedAlpha", 1);
        const auto input = OIIO::ImageInput::open(file.string(), &as_stored);
        if (!input) throw std::runtime_error{OIIO::geterror()};
        spec = input->spec();
        values.resize(spec.image_pixels() * spec.nchannels);
        if (!input->read_image(0, 0, 0, spec.nchannels, OIIO::TypeDesc::FLOAT, values.data()))
            throw std::runtime_error{input->geterror()};
    }

    /// `x` and `y` count from the corner of the whole image, not of a crop.
    float at(int x, int y, const std::string& channel = "R") const {
        const int index = spec.channelindex(channel);
        if (index < 0) throw std::runtime_error{"no channel " + channel};
        return values.at(((y - spec.y) * spec.width + x - spec.x) * spec.nchannels + index);
    }
    double mean(const std::string& channel = "R") const {
        double sum = 0;
        for (int y = 0; y < spec.height; ++y) {
            for (int x = 0; x < spec.width; ++x) sum += at(spec.x + x, spec.y + y, channel);
        }
        return sum / static_cast<double>(spec.image_pixels());
    }
    float brightest() const { return *std::max_element(values.begin(), values.end()); }
    bool same_pixels(const StoredImage& other) const { return values == other.values; }
    /// Whether this crop has the pixels of `whole`, in every channel.
    bool is_part_of(const StoredImage& whole) const {
        for (int i = 0; i < spec.width * spec.height; ++i) {
            const int x = spec.x + i % spec.width;
            const int y = spec.y + i / spec.width;
            for (const std::string& channel : spec.channelnames) {
                if (at(x, y, channel) != whole.at(x, y, channel)) return false;
            }
        }
        return true;
    }

    OIIO::ImageSpec spec;
    std::vector<float> values;
};

}  // namespace lamplight::test
