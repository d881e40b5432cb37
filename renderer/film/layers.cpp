#include "film/layers.hpp"

namespace lamplight {
namespace {

std::string_view channel_letters(Aov aov) {
    switch (aov) {
        case Aov::normal:
            return "XYZ";
        case Aov::depth:
            return "Z";
        case Aov::records:
            return "Y";
        default:
            return "RGB";
    }
}

std::vector<float> count_records(const PixelWindow& window, std::span<const vec2> records) {
    std::vector<float> counts(window.area());
    const BasicBox<2, int> inside{window.min, window.max - 1};
    for (const vec2& position : records) {
        const ivec2 pixel{glm::floor(position)};
        if (inside.contains(pixel)) counts[window.index(pixel)] += 1;
    }
    return counts;
}

}  // namespace

LinearImage develop(const Film& film, std::span<const Aov> aovs, std::span<const vec2> records) {
    LinearImage image{.window = film.window, .channels = {"R", "G", "B"}};
    for (const Aov aov : aovs) {
        for (const char letter : channel_letters(aov)) {
            image.channels.push_back(std::string{name_of(aov_names, aov)} + '.' + letter);
        }
    }

    const auto samples = static_cast<float>(std::max(film.samples, 1));
    const std::vector<float> record_counts = count_records(film.window, records);
    const auto value_of = [&](Aov aov, std::size_t pixel) {
        const PixelLayers& sums = film.layers.at(pixel);
        switch (aov) {
            // Open Image Denoise wants both filtered like the colour, so the normal is not renormalised.
            case Aov::albedo:
                return glm::clamp(sums.albedo / samples, 0.0F, 1.0F);
            case Aov::normal:
                return glm::clamp(sums.normal / samples, -1.0F, 1.0F);
            case Aov::depth:
                return vec3{sums.hits > 0 ? sums.depth / sums.hits : 0};
            case Aov::direct:
                return sums.direct / samples;
            case Aov::indirect:
                return (film.radiance[pixel] - sums.direct) / samples;
            case Aov::records:
                break;
        }
        return vec3{record_counts[pixel]};
    };

    image.values.reserve(film.window.area() * image.channels.size());
    const auto append = [&](const vec3& value, std::size_t channels) {
        for (int i = 0; i < static_cast<int>(channels); ++i) image.values.push_back(value[i]);
    };
    for (std::size_t pixel = 0; pixel < film.window.area(); ++pixel) {
        append(film.radiance[pixel] / samples, 3);
        for (const Aov aov : aovs) append(value_of(aov, pixel), channel_letters(aov).size());
    }
    return image;
}

}  // namespace lamplight
