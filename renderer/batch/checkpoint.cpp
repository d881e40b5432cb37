#include "batch/checkpoint.hpp"

#include <cstring>

#include <fmt/core.h>

#include "batch/first_release.hpp"
#include "batch/sealed_file.hpp"
#include "core/limits.hpp"

namespace lamplight {
namespace {

Seal seal_for(const Digest& key, std::uint32_t version = 2) {
    return {.tag = {"LAMP frame"}, .version = version, .key = key};
}

/// The film's arrays follow it.
struct FilmHeader {
    double seconds;
    PixelWindow window;
    int samples;
    PixelFilter filter;
    std::uint32_t contents;  ///< As bits.
    std::uint32_t groups;
};
static_assert(sizeof(FilmHeader) == 40, "the header is stored as it lies in memory");

constexpr std::array content_bits{&FilmContents::features, &FilmContents::layers, &FilmContents::alpha,
                                  &FilmContents::compensated, &FilmContents::illuminance};

}  // namespace

Checkpoint::Checkpoint(const std::filesystem::path& image, const Job& job, Recipe recipe)
    : file_{image.string() + ".checkpoint"}, job_{job}, recipe_{std::move(recipe)} {}

void Checkpoint::restore(PartialFrame& frame, const Log& log) const {
    if (!std::filesystem::exists(file_)) return;
    std::string_view fault = load(frame);
    if (fault == Unsealed::other_version) fault = load_first_release(frame);
    if (!fault.empty())
        return log(Severity::notice, fmt::format("{}: {}; starting the frame afresh", file_.string(), fault));
    log(Severity::notice, fmt::format("{}: resuming after {} samples", file_.string(), frame.film.samples));
}

std::string_view Checkpoint::load(PartialFrame& frame) const {
    const Unsealed unsealed = read_sealed(file_, seal_for(digest_of(recipe_)));
    if (!unsealed.fault.empty()) return unsealed.fault;
    std::span<const std::byte> rest = unsealed.content;
    FilmHeader header{};
    if (rest.size() < sizeof header) return "has another size";
    std::memcpy(static_cast<void*>(&header), rest.data(), sizeof header);
    rest = rest.subspan(sizeof header);

    FilmContents contents{.groups = std::min<std::uint32_t>(header.groups, limits::light_groups + 1)};
    for (std::size_t bit = 0; bit < content_bits.size(); ++bit)
        contents.*content_bits[bit] = (header.contents >> bit & 1) != 0;
    if (!PixelWindow{ivec2{0}, job_.settings.size}.contains(header.window) ||
        !header.window.contains(frame.film.window) || !contents.includes(frame.film.contents)) {
        return "lacks the layers or the margin that these outputs need";
    }
    if (rest.size() != header.window.area() * Film::bytes_a_pixel(contents)) return "has another size";

    // The old film goes first, since two of a large image might not fit.
    frame.film = Film{};
    frame = {Film{header.window, contents, header.filter}, header.seconds};
    frame.film.samples = header.samples;
    Film::for_each_array(frame.film, [&](auto array) {
        std::ranges::copy(rest.first(array.size_bytes()), std::as_writable_bytes(array).begin());
        rest = rest.subspan(array.size_bytes());
    });
    return {};
}

std::string_view Checkpoint::load_first_release(PartialFrame& frame) const {
    const std::optional<Digest> key = first_release::checkpoint_key(recipe_, job_.settings);
    if (!key || frame.film.contents.illuminance) return Unsealed::other_key;
    const Unsealed unsealed = read_sealed(file_, seal_for(*key, 1));
    if (!unsealed.fault.empty()) return unsealed.fault;
    return first_release::restore(unsealed.content, job_.window(), !job_.settings.aovs.empty(), frame)
               ? ""
               : "has another size";
}

void Checkpoint::save(const PartialFrame& frame) const {
    const Film& film = frame.film;
    FilmHeader header{frame.seconds, film.window, film.samples, film.filter, 0, film.contents.groups};
    for (std::size_t bit = 0; bit < content_bits.size(); ++bit)
        header.contents |= std::uint32_t{film.contents.*content_bits[bit]} << bit;
    std::vector parts{std::as_bytes(std::span<const FilmHeader>{&header, 1})};
    Film::for_each_array(film, [&](auto array) { parts.push_back(std::as_bytes(array)); });
    write_sealed(file_, seal_for(digest_of(recipe_)), parts);
}

void Checkpoint::remove() const {
    std::error_code harmless;
    std::filesystem::remove(file_, harmless);
}

}  // namespace lamplight
