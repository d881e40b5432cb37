#include <OpenImageIO/imageio.h>

#include "import/loading.hpp"

namespace lamplight::test {
namespace {

struct Images : Loading {
    Image read(const std::string& name) {
        return load("s.yaml", "background: {file: " + name + "}").images.at(0);
    }

    Image round_trip(const std::string& name, const OIIO::ImageSpec& spec, const std::vector<float>& values) {
        const auto output = OIIO::ImageOutput::create(name);
        REQUIRE(output->open(folder / name, spec));
        REQUIRE(output->write_image(OIIO::TypeFloat, values.data()));
        output->close();
        return read(name);
    }

    /// One texel a byte, of that many 256ths.
    Image radiance(const std::string& header, const std::vector<std::uint8_t>& greys) {
        std::string file = "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n" + header + "\n";
        for (const std::uint8_t grey : greys) file += bytes_of<std::uint8_t>({grey, grey, grey, 128});
        folder.write("a.hdr", file);
        return read("a.hdr");
    }
};

TEST_CASE_METHOD(Images, "premultiplied colours become straight") {
    const auto [name, type] = GENERATE(table<const char*, OIIO::TypeDesc>(
        {{"a.exr", OIIO::TypeFloat}, {"a.tif", OIIO::TypeUInt8}, {"b.tif", OIIO::TypeUInt16}}));
    const vec4 value = texel(round_trip(name, {1, 1, 4, type}, {0.4F, 0.2F, 0, 0.4F}), {0, 0}, false);
    CHECK(near(value, {1, 0.5, 0}, 0.01));
    CHECK(value.a == Approx(0.4).margin(0.01));
}

TEST_CASE_METHOD(Images, "a WebP's colours stay straight") {
    // A lossless image of one texel, in which each of the five codes has one symbol.
    std::vector<bool> bits;
    const auto put = [&](unsigned value, int count) {
        for (int i = 0; i < count; ++i) bits.push_back((value >> i & 1) != 0);
    };
    put(0x2F, 8);
    put(0, 28);
    put(1, 7);
    for (const unsigned symbol : {100, 200, 50, 64, 0}) put(0b101 | symbol << 3, 11);
    std::string chunk(16, '\0');
    for (std::size_t i = 0; i < bits.size(); ++i)
        chunk[i / 8] = static_cast<char>(chunk[i / 8] | static_cast<int>(bits[i]) << i % 8);
    folder.write("a.webp",
                 "RIFF" + bytes_of<std::uint32_t>({28}) + "WEBPVP8L" + bytes_of<std::uint32_t>({16}) + chunk);
    CHECK(read("a.webp").bytes == std::vector<std::uint8_t>{200, 100, 50, 64});
}

TEST_CASE_METHOD(Images, "texels keep their depth and take no more room than they need") {
    CHECK(round_trip("a.png", {2, 1, 1, OIIO::TypeUInt8}, {0, 1}).bytes == std::vector<std::uint8_t>{0, 255});
    const Image deep = round_trip("b.png", {1, 1, 3, OIIO::TypeUInt16}, {0.501F, 0.5F, 1});
    CHECK(deep.shorts.size() == 3);
    CHECK(near(texel(deep, {0, 0}, false), {0.501, 0.5, 1}, 2e-5));
}

TEST_CASE_METHOD(Images, "a Radiance header gives order and exposure") {
    const auto order = [&](const std::string& resolution) {
        const Image image = radiance("\n" + resolution, {128, 160, 192, 224});
        std::string corners;
        for (int i = 0; i < 4; ++i)
            corners += static_cast<char>('a' + std::lround(8 * texel(image, {i % 2, i / 2}, false).r) - 4);
        return corners;
    };
    CHECK(order("-Y 2 +X 2") == "abcd");
    CHECK(order("+Y 2 +X 2") == "cdab");
    CHECK(order("-Y 2 -X 2") == "badc");
    CHECK(order("+X 2 +Y 2") == "bdac");
    CHECK(radiance("\n+X 1 -Y 2", {128, 128}).size == ivec2{1, 2});
    CHECK(texel(radiance("EXPOSURE=2\nEXPOSURE= 2.5e0\n\n-Y 1 +X 1", {128}), {0, 0}, false).g ==
          Approx(0.1).epsilon(0.01));
}

TEST_CASE_METHOD(Images, "an EXR's display window is the image, in its own primaries") {
    OIIO::ImageSpec spec{1, 1, 3, OIIO::TypeFloat};
    spec.x = 2;
    spec.full_width = 4;
    const std::array aces{0.7347F, 0.2653F, 0.0F, 1.0F, 0.0001F, -0.077F, 0.32168F, 0.33767F};
    spec.attribute("chromaticities", {OIIO::TypeDesc::FLOAT, 8}, aces.data());
    // Rec. 709's red.
    const Image image = round_trip("a.exr", spec, {0.4396F, 0.0898F, 0.0175F});
    REQUIRE(image.size == ivec2{4, 1});
    CHECK(near(texel(image, {2, 0}, false), {1, 0, 0}, 2e-3));
    CHECK(near(texel(image, {1, 0}, false), {0, 0, 0}));
}

TEST_CASE_METHOD(Images, "a file is found in any Unicode form or case") {
    const auto [stored, asked] = GENERATE(table<const char*, const char*>(
        {{"e\u0301", "\u00E9"}, {"\u00E9", "e\u0301"}, {"\u00D6", "o\u0308"}, {"\u0414", "\u0434"}}));
    folder.write(std::string{stored} + "/a.tga", tga(1, 1, {1, 2, 3, 255}));
    CHECK(read(std::string{asked} + "/A.tga").size == ivec2{1, 1});
}

/// A compressible file of 96x64 pixels.
std::string patterned_file(const ScratchFolder& folder, const std::string& name, int tile = 0) {
    OIIO::ImageSpec spec{96, 64, 3, OIIO::TypeUInt8};
    spec.tile_width = spec.tile_height = tile;
    std::vector<std::uint8_t> values(spec.image_bytes());
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = i / 3 % 96 < 48 ? 0 : 255;
    const auto output = OIIO::ImageOutput::create(name);
    REQUIRE((output->open(folder / name, spec) && output->write_image(OIIO::TypeUInt8, values.data()) &&
             output->close()));
    return read_file(folder / name);
}

TEST_CASE_METHOD(Images, "a whole image waits to be decoded, and one that is cut off is refused at once") {
    const auto [name, tile] = GENERATE(table<std::string, int>({{"a.png", 0},
                                                                {"a.jpg", 0},
                                                                {"a.webp", 0},
                                                                {"a.exr", 0},
                                                                {"a.exr", 48},
                                                                {"a.tif", 0},
                                                                {"a.tif", 48}}));
    CAPTURE(name, tile);
    const std::string file = patterned_file(folder, name, tile);
    const Image image = read(name);
    CHECK((image.decode && image.bytes.empty() && image.floats.empty() && image.size == ivec2{96, 64}));
    CHECK((texel(image, {9, 60}, false).g < 0.02 && texel(image, {90, 60}, false).g > 0.98));
    for (const std::size_t length : {file.size() / 2, file.size() * 4 / 5}) {
        folder.write(name, file.substr(0, length));
        CHECK_THAT(error("s.yaml", "background: {file: " + name + "}"),
                   Contains(name + ": the image is damaged"));
    }
}

TEST_CASE_METHOD(Images, "damage inside a PNG is found in loading, and inside an EXR when it is met") {
    std::string file = patterned_file(folder, "a.png");
    file[file.find("IDAT") + 20] ^= 1;
    folder.write("a.png", file);
    CHECK_THAT(error("s.yaml", "background: {file: a.png}"), Contains("a.png: the image is damaged"));

    // Of its four blocks of rows, the third starts with the row 32.
    file = patterned_file(folder, "a.exr");
    file.replace(file.rfind(bytes_of<int>({32})) + 12, 8, "damaged!");
    folder.write("a.exr", file);
    const Image image = read("a.exr");
    CHECK_THROWS_AS(sample_texture({}, image, vec2{0}), InputError);
    CHECK_THROWS_WITH(sample_texture({}, image, vec2{0}, {1}), Contains("a.exr: the image is damaged"));
}

}  // namespace
}  // namespace lamplight::test
