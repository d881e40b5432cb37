#include <catch2/catch.hpp>
#include <glm/ext/matrix_transform.hpp>

#include "core/atomic_file.hpp"
#include "core/error.hpp"
#include "film/camera_matrices.hpp"
#include "film/image_file.hpp"
#include "scratch_folder.hpp"
#include "stored_image.hpp"

namespace lamplight::test {
namespace {

Film flat_film(PixelWindow window, Color value) {
    Film film{window, true};
    film.samples = 4;
    for (Color& sum : film.radiance) sum = 4.0F * value;
    for (PixelLayers& sums : film.layers) sums.hits = 4;
    return film;
}

TEST_CASE("the tone curve keeps mid-tones, rises steadily and stays in range") {
    CHECK(tone_map(Color{0.5F, 0.2F, 0.01F}) == Color{0.5F, 0.2F, 0.01F});
    float previous = 0;
    for (int step = -40; step < 40; ++step) {
        const float value = tone_map(Color{std::exp2(static_cast<float>(step) / 4)}).r;
        REQUIRE(value > previous);
        REQUIRE(value < 1);
        previous = value;
    }
    CHECK(tone_map(Color{1000, 0, 0}).b > 0.98F);
    CHECK(tone_map(Color{-1, std::nanf(""), 0}) == Color{0});
    CHECK(tone_map(Color{infinity}).g == Approx(1));
}

TEST_CASE("display pixels are exposed, then sRGB-encoded") {
    const DisplayImage image = display(flat_film({{0, 0}, {1, 1}}, {0.09F, 0.25F, 0.001F}), 1);
    CHECK(image.rgb == std::vector<std::uint8_t>{118, 188, 7});
}

TEST_CASE("the meter follows the surfaces, not the sky or the lamps") {
    const float level = GENERATE(1e-4F, 1.0F, 5e3F);
    Film film = flat_film({{0, 0}, {80, 10}}, Color{level});
    for (int i = 0; i < 400; ++i) {
        film.radiance[i] *= 50;
        film.layers[i].hits = 0;
    }
    film.radiance.back() *= 1e4F;
    CHECK(level * std::exp2(meter_exposure({&film, 1})) == Approx(0.2).epsilon(0.001));

    const Film blue = flat_film({{0, 0}, {3, 3}}, {0, 0, 0.2F});
    CHECK(meter_exposure({&blue, 1}) == Approx(0).margin(1e-5));
    const Film black = flat_film({{0, 0}, {3, 3}}, Color{0});
    CHECK(meter_exposure({&black, 1}) == 0);
}

TEST_CASE("an EXR holds linear means, layers, the crop's place and the metadata") {
    Film film = flat_film({{2, 1}, {5, 3}}, {1e6F, 0.5F, 0.25F});
    film.layers[0] = {
        .albedo = Color{2}, .normal = {0, -4, 0}, .depth = 6, .hits = 2, .direct = {0, 1.5F, 0}};
    const std::array aovs{Aov::albedo, Aov::normal, Aov::depth, Aov::direct, Aov::indirect, Aov::records};
    const std::array records{vec2{4.5F, 2.9F}, vec2{1.9F, 1.5F}, vec2{5, 2}};
    const ScratchFolder folder;
    const StoredImage image{folder.write(
        "a.exr",
        encode_exr(develop(film, aovs, records), {.full_size = {8, 6}, .samples = 4, .render_seconds = 2}))};

    CHECK(image.spec.full_width == 8);
    CHECK(image.spec.get_int_attribute("samples") == 4);
    CHECK(image.spec.get_float_attribute("renderSeconds") == 2);
    CHECK(image.spec.find_attribute("worldtocamera", OIIO::TypeMatrix44) != nullptr);
    CHECK(image.spec.find_attribute("worldToNDC", OIIO::TypeMatrix44) != nullptr);
    CHECK(image.at(2, 1, "R") == 1e6F);
    CHECK(image.at(2, 1, "albedo.G") == 0.5F);
    CHECK(image.at(2, 1, "normal.Y") == -1);
    CHECK(image.at(2, 1, "depth.Z") == 3);
    CHECK(image.at(2, 1, "direct.G") == 0.375F);
    CHECK(image.at(2, 1, "indirect.G") == 0.125F);
    CHECK(image.at(4, 2, "records.Y") == 1);
    CHECK(image.at(2, 1, "records.Y") == 0);
}

TEST_CASE("every format keeps its description, and a cut-off file has none") {
    const std::string name = GENERATE("a.exr", "a.PNG", "a.jpeg");
    const Film film = flat_film({{0, 0}, {40, 40}}, Color{0.3F});
    const std::string text = "a=1; b=" + std::string(400, 'x');
    const std::string bytes = format_of(name) == ImageFormat::exr
                                  ? encode_exr(develop(film), {.description = text, .full_size = {40, 40}})
                                  : encode_display(display(film, 0), format_of(name), text);
    const ScratchFolder folder;
    CHECK(read_description(folder.write(name, bytes)) == text);
    for (const std::size_t size : {bytes.size() - 5, bytes.size() / 2, std::size_t{0}}) {
        CHECK_FALSE(read_description(folder.write(name, bytes.substr(0, size))));
    }
}

TEST_CASE("the NDC matrix takes the top right corner of the view to (1, 0)") {
    Camera camera{.to_world = glm::translate(dmat4{1}, {1, 2, 3}), .fov = pi / 2, .half_height = 5};
    camera.orthographic = GENERATE(false, true);
    const glm::dvec4 corner{1 + 10, 2 + 5, 3 - 5, 1};
    const glm::dvec4 ndc = world_to_ndc(camera, {200, 100}) * corner;
    CHECK(ndc.x / ndc.w == Approx(1));
    CHECK(ndc.y / ndc.w == Approx(0).margin(1e-6));
    CHECK((world_to_camera(camera) * corner).z == Approx(5));
}

TEST_CASE("an atomic write keeps a link and the permissions, and leaves nothing else behind") {
    namespace fs = std::filesystem;
    const ScratchFolder folder;
    fs::permissions(folder.write("target", "old"), fs::perms::owner_all);
    fs::create_symlink("target", folder / "link");
    prepare_output(folder / "link");
    write_atomically(folder / "link", "new");
    CHECK(read_file(folder / "target") == "new");
    CHECK(fs::status(folder / "target").permissions() == fs::perms::owner_all);
    CHECK(fs::is_symlink(folder / "link"));
    CHECK(std::distance(fs::directory_iterator{folder.path()}, {}) == 2);

    CHECK_THROWS_AS(prepare_output(folder.path()), InputError);
    CHECK_THROWS_AS(prepare_output(folder / "target/below"), InputError);
}

}  // namespace
}  // namespace lamplight::test
