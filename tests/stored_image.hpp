#pragma once

#include <algorithm>
#include <filesystem>
#include <vector>

#include <OpenImageIO/imageio.h>

namespace lamplight::test {

/// An image file as another program would read it.
struct StoredImage {
    explicit StoredImage(const std::filesystem::path& file) {
        const auto input = OIIO::ImageInput::open(file.string());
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
    float brightest() const { return *std::max_element(values.begin(), values.end()); }
    bool same_pixels(const StoredImage& other) const { return values == other.values; }

    OIIO::ImageSpec spec;
    std::vector<float> values;
};

}  // namespace lamplight::test
