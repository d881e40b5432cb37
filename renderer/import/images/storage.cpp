#include "import/images/storage.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>
#include <sstream>

#include "core/limits.hpp"
#include "import/images/primaries.hpp"
#include "import/lines.hpp"

namespace lamplight {
namespace {

template <typename T>
void unpremultiply(std::vector<T>& values, std::size_t channels) {
    for (std::size_t i = 0; i < values.size(); i += channels) {
        const auto alpha = static_cast<float>(values[i + channels - 1]);
        if (!(alpha > 0)) continue;
        for (T& value : std::span{&values[i], channels - 1}) {
            if constexpr (std::is_floating_point_v<T>) {
                value /= std::min(alpha, 1.0F);
            } else {
                constexpr float full = std::numeric_limits<T>::max();
                value = static_cast<T>(std::lround(std::min(static_cast<float>(value) / alpha, 1.0F) * full));
            }
        }
    }
}

/// What the file does not store is black and clear.
template <typename T>
void rearrange(std::vector<T>& values, const Image& image, const ImageStorage& storage, ivec2 size) {
    if (values.empty()) return;
    const auto start = [&](ivec2 p, int width) {
        return (std::ptrdiff_t{p.y} * width + p.x) * image.channels;
    };
    std::vector<T> result(start({0, size.y}, size.x));
    for (ivec2 p{0}; p.y < size.y; ++p.y) {
        for (p.x = 0; p.x < size.x; ++p.x) {
            const ivec2 turned = glm::mix(p, size - 1 - p, storage.reversed);
            const ivec2 from = (storage.transposed ? ivec2{turned.y, turned.x} : turned) - storage.corner;
            if (from.x < 0 || from.y < 0 || from.x >= image.size.x || from.y >= image.size.y) continue;
            std::copy_n(values.begin() + start(from, image.size.x), image.channels,
                        result.begin() + start(p, size.x));
        }
    }
    values = std::move(result);
}

void convert_floats(Image& image, const glm::mat3& matrix) {
    // Captured skies hold slightly negative values, and a sun that overflowed a half float.
    constexpr float largest_half = 65504;
    std::ranges::replace(image.floats, infinity, largest_half);
    if (matrix != glm::mat3{1} && image.channels > 2) {
        for (std::size_t i = 0; i < image.floats.size(); i += image.channels) {
            const Color color = matrix * Color{image.floats[i], image.floats[i + 1], image.floats[i + 2]};
            for (int c = 0; c < 3; ++c) image.floats[i + c] = color[c];
        }
    }
    for (float& value : image.floats) value = value > 0 ? std::min<float>(value, limits::magnitude) : 0;
}

template <std::size_t count>
std::array<float, count> header_numbers(std::string_view line, const std::string& place, int line_number) {
    Lines words{line.substr(line.find('=') + 1), place, line_number - 1};
    words.next();
    std::array<float, count> numbers{};
    for (float& number : numbers) number = static_cast<float>(words.number());
    words.refuse_further_number();
    return numbers;
}

}  // namespace

void read_radiance_header(std::string_view file, const std::string& place, ImageStorage& storage) {
    constexpr std::size_t longest_header = 1 << 20;
    std::istringstream lines{std::string{file.substr(0, longest_header)}};
    Color gain{1};
    Primaries primaries = rec709_primaries;
    int number = 1;
    for (std::string line; std::getline(lines, line) && !line.empty() && line != "\r"; ++number) {
        Color factor{1};
        if (line.starts_with("EXPOSURE=")) factor = Color{header_numbers<1>(line, place, number)[0]};
        if (line.starts_with("COLORCORR=")) {
            const auto [red, green, blue] = header_numbers<3>(line, place, number);
            factor = {red, green, blue};
        }
        if (glm::all(glm::greaterThan(factor, Color{0}))) gain *= factor;
        if (line.starts_with("FORMAT=32-bit_rle_xyze")) primaries = xyz_primaries;
        if (line.starts_with("PRIMARIES=") && primaries != xyz_primaries)
            primaries = header_numbers<8>(line, place, number);
    }
    storage.to_rec709 = to_rec709(primaries);
    for (int c = 0; c < 3; ++c) storage.to_rec709[c] /= gain[c];

    std::string slow;
    std::string fast;
    lines >> slow >> fast >> fast;
    storage.transposed = slow.ends_with('X');
    storage.reversed = {slow == "-X" || fast == "-X", slow == "+Y" || fast == "+Y"};
}

void set_tiff_orientation(int tag, ImageStorage& storage) {
    storage.transposed = tag >= 5 && tag <= 8;
    storage.reversed = {tag == 2 || tag == 3 || tag == 6 || tag == 7,
                        tag == 3 || tag == 4 || tag == 7 || tag == 8};
}

void normalize(Image& image, const ImageStorage& storage) {
    const auto for_each_array = [&](auto work) {
        work(image.bytes);
        work(image.shorts);
        work(image.floats);
    };
    if (storage.premultiplied && image.has_alpha())
        for_each_array([&](auto& values) { unpremultiply(values, image.channels); });
    convert_floats(image, storage.to_rec709);
    if (!storage.moves_texels(image.size)) return;
    const ivec2 size = storage.upright_size();
    for_each_array([&](auto& values) { rearrange(values, image, storage, size); });
    image.size = size;
}

}  // namespace lamplight
