#include "output/develop.hpp"

#include "scene/setting_table.hpp"

namespace lamplight {
namespace {

std::string_view channel_letters(Aov aov) {
    switch (aov) {
        case Aov::normal:
            return "XYZ";
        case Aov::depth:
            return "Z";
        case Aov::records:
        case Aov::samples:
        case Aov::illuminance:
            return "Y";
        case Aov::groups:
            return "";
        default:
            return "RGB";
    }
}

std::vector<float> count_records(const PixelWindow& window, std::span<const vec2> records) {
    std::vector<float> counts(records.empty() ? 0 : window.area());
    for (const vec2& position : records) {
        const ivec2 pixel{glm::floor(position)};
        if (window.contains({pixel, pixel + 1})) counts[window.index(pixel)] += 1;
    }
    return counts;
}

}  // namespace

FilmContents contents_for(const std::set<Aov>& aovs) {
    return {
        .features = aovs.contains(Aov::albedo) || aovs.contains(Aov::normal) || aovs.contains(Aov::denoised),
        .layers = aovs.contains(Aov::direct) || aovs.contains(Aov::indirect),
        .illuminance = aovs.contains(Aov::illuminance)};
}

LinearImage develop(const Negative& negative, const std::set<Aov>& aovs, bool denoised) {
    const Film& film = negative.film;
    LinearImage image{.window = negative.window, .channels = {"R", "G", "B"}};
    if (film.contents.alpha) image.channels.emplace_back("A");
    for (const Aov aov : aovs) {
        for (const char letter : channel_letters(aov))
            image.channels.push_back(std::string{name_of(aov)} + '.' + letter);
    }

    const std::size_t groups = aovs.contains(Aov::groups) ? negative.groups.size() : 0;
    for (const std::string& group : negative.groups.first(groups))
        image.channels.insert(image.channels.end(), {group + ".R", group + ".G", group + ".B"});
    const std::vector<float> record_counts = count_records(image.window, negative.records);
    const auto value_of = [&](Aov aov, ivec2 pixel) {
        const std::size_t i = film.window.index(pixel);
        switch (aov) {
            case Aov::albedo:
                return film.mean_features(i).albedo;
            case Aov::normal:
                return film.mean_features(i).normal;
            case Aov::depth:
                return vec3{negative.depths.at(image.window.index(pixel))};
            case Aov::direct:
                return film.layers[i].direct / film.divisor(i);
            case Aov::indirect:
                return (film.radiance[i] - film.layers[i].direct) / film.divisor(i);
            case Aov::records:
                return vec3{record_counts.empty() ? 0 : record_counts[image.window.index(pixel)]};
            case Aov::samples:
                return vec3{static_cast<float>(film.counts[i])};
            case Aov::denoised:
                return negative.denoised.at(image.window.index(pixel));
            case Aov::illuminance:
                return vec3{film.illuminance[i] / film.divisor(i)};
            case Aov::groups:
            case Aov::noisy:
                break;
        }
        return film.color(i);
    };

    image.values.reserve(image.window.area() * image.channels.size());
    const auto append = [&](const vec3& value, std::size_t channels) {
        for (int i = 0; i < static_cast<int>(channels); ++i) image.values.push_back(value[i]);
    };
    image.window.for_each([&](ivec2 pixel) {
        append(value_of(denoised ? Aov::denoised : Aov::noisy, pixel), 3);
        if (film.contents.alpha)
            image.values.push_back(denoised ? negative.denoised_alpha.at(image.window.index(pixel))
                                            : film.opacity(film.window.index(pixel)));
        for (const Aov aov : aovs) append(value_of(aov, pixel), channel_letters(aov).size());
        const std::size_t index = film.window.index(pixel);
        for (std::size_t i = 0; i < groups; ++i)
            append(film.groups[index * groups + i] / film.divisor(index), 3);
    });
    return image;
}

}  // namespace lamplight
