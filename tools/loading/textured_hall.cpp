/// Writes a hall with sixty 4K pictures into a folder. Six are in view, and bounce rays meet the others.
#include <random>

#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include "core/atomic_file.hpp"
#include "output/image_file.hpp"

namespace lamplight {
namespace {

/// Waves under a little grain, which JPEG shrinks about as much as a photograph.
std::string painted_jpeg(int seed) {
    constexpr int side = 4096;
    std::minstd_rand random(seed + 1);
    std::vector<float> wave(side);
    for (int i = 0; i < side; ++i) wave[i] = 45 * std::sin(static_cast<float>(i * (seed + 5)) / 900);
    DisplayImage image{ivec2{side}};
    image.values.reserve(std::size_t{3} * side * side);
    for (int y = 0; y < side; ++y) {
        for (int x = 0; x < side; ++x) {
            const auto grey = static_cast<float>(120 + random() % 12);
            for (const float tint : {wave[x], wave[y], wave[x] + wave[y]})
                image.values.push_back(static_cast<std::uint8_t>(grey + tint));
        }
    }
    return encode_display(image, ImageFormat::jpeg);
}

void write_hall(const std::filesystem::path& folder) {
    constexpr int pictures = 60;
    constexpr int in_view = 6;
    std::filesystem::create_directories(folder);
    std::string library;
    std::string model = "mtllib pictures.mtl\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n";
    for (int i = 0; i < pictures; ++i) {
        library += fmt::format("newmtl {0}\nmap_Kd {0}.jpg\n", i);
        const int place = i < in_view ? i : i - in_view;
        const int columns = i < in_view ? 3 : 9;
        const ivec2 cell{place % columns, place / columns};
        const vec2 corner = vec2{cell} - vec2{static_cast<float>(columns) / 2, 1};
        for (const vec2 step : {vec2{0, 0}, vec2{1, 0}, vec2{1, 1}, vec2{0, 1}})
            model += fmt::format("v {} {} {}\n", corner.x + step.x, corner.y + step.y, i < in_view ? -3 : 1);
        model += fmt::format("usemtl {}\nf -4/1 -3/2 -2/3 -1/4\n", i);
    }
    write_atomically(folder / "pictures.mtl", library);
    write_atomically(folder / "pictures.obj", model);
    write_atomically(folder / "hall.yaml", R"(camera: {position: [0, 0, 0], look_at: [0, 0, -3]}
objects: [{file: pictures.obj}, {box: {min: [-5, -1.1, -3.1], max: [5, 5.1, 1.1]}}]
lights: [{type: point, position: [0, 3, -1], intensity: 20}]
)");
    tbb::parallel_for(0, pictures,
                      [&](int i) { write_atomically(folder / fmt::format("{}.jpg", i), painted_jpeg(i)); });
}

}  // namespace
}  // namespace lamplight

int main(int argc, char** argv) try {
    if (argc != 2) throw std::runtime_error{"usage: textured_hall FOLDER"};
    lamplight::write_hall(argv[1]);
} catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 1;
}
