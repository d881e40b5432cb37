#include <glm/ext/matrix_transform.hpp>
#include <glm/gtc/color_space.hpp>

#include "film/flat_film.hpp"
#include "output/camera_matrices.hpp"
#include "output/image_file.hpp"
#include "scratch_folder.hpp"
#include "stored_image.hpp"
#include "testing.hpp"

namespace lamplight::test {
namespace {

/// Linear again, so that hues can be compared.
Color seen_through(const std::string& view, Color color) {
    find_view_transform({.view = view}).apply({&color, 1});
    return glm::convertSRGBToLinear(color);
}

std::vector<std::uint8_t> displayed(Color color, float exposure) {
    return display(develop({flat_film({{0, 0}, {1, 1}}, color)}), exposure, find_view_transform({})).values;
}

TEST_CASE("each view rises steadily, and takes a bright coloured lamp towards white in its own hue") {
    const std::string view = GENERATE("soft", "filmic", "neutral");
    float previous = 0;
    for (int step = -30; step < 30; ++step) {
        const Color color =
            seen_through(view, std::exp2(static_cast<float>(step) / 4) * Color{1, 0.4F, 0.1F});
        REQUIRE(color.r > previous);
        REQUIRE(color.r < 1);
        REQUIRE((color.g - color.b) / (color.r - color.b) == Approx(1.0 / 3).margin(0.01));
        previous = color.r;
    }
    CHECK(seen_through(view, {1000, 0, 0}).b > 0.98F);
    CHECK(seen_through(view, Color{0.18F}).g == Approx(view == "neutral" ? 0.14 : 0.18).epsilon(0.002));
}

TEST_CASE("display pixels are exposed, then sRGB-encoded, whatever their value") {
    CHECK(displayed({0.09F, 0.25F, 0.001F}, 1) == std::vector<std::uint8_t>{118, 188, 7});
    CHECK(displayed({-1, std::nanf(""), 0}, 0) == std::vector<std::uint8_t>{0, 0, 0});
    CHECK(displayed(Color{infinity}, 0) == std::vector<std::uint8_t>{255, 255, 255});
}

TEST_CASE("an EXR holds linear means, layers, the crop's place and the metadata") {
    Film film = flat_film({{2, 1}, {5, 3}}, {1e6F, 0.5F, 0.25F});
    film.features.add(0, {.normal = {0, -4, -4}});
    film.layers.add(0, {.direct = {0, 1.5F, 0}});
    const std::set aovs{Aov::albedo,   Aov::normal,  Aov::depth,  Aov::direct,
                        Aov::indirect, Aov::records, Aov::samples};
    const std::vector records{vec2{4.5F, 2.9F}, vec2{1.9F, 1.5F}, vec2{5, 2}};
    const ScratchFolder folder;
    const StoredImage image{folder.write(
        "a.exr",
        encode_exr(develop({.film = film, .depths = std::vector<float>(6, 3), .records = records}, aovs),
                   {.full_size = {8, 6}, .samples = 4, .render_seconds = 2}))};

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
    CHECK(image.at(2, 1, "samples.Y") == 4);
}

TEST_CASE("every format keeps its description, and a cut-off file has none") {
    const std::string name = GENERATE("a.exr", "a.PNG", "a.jpeg");
    const Film film = flat_film({{0, 0}, {40, 40}}, Color{0.3F});
    const std::string text = "a=1; b=" + std::string(400, 'x');
    const std::string bytes =
        format_of(name) == ImageFormat::exr
            ? encode_exr(develop({film}), {.description = text, .full_size = {40, 40}})
            : encode_display(display(develop({film}), 0, find_view_transform({})), format_of(name), text);
    const ScratchFolder folder;
    CHECK(read_stored_frame(folder.write(name, bytes)).value().description == text);
    for (const std::size_t size : {bytes.size() - 5, bytes.size() / 2, std::size_t{0}}) {
        CHECK_FALSE(read_stored_frame(folder.write(name, bytes.substr(0, size))));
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

}  // namespace
}  // namespace lamplight::test
