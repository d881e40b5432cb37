/// Prints what importing each scene costs: the least time of several loads, and the memory that it keeps.
#include <fmt/core.h>
#include <malloc.h>

#include "core/stopwatch.hpp"
#include "import/load_scene.hpp"

namespace lamplight {
namespace {

double allocated_bytes() {
    const struct mallinfo2 heap = ::mallinfo2();
    return static_cast<double>(heap.uordblks + heap.hblkhd);
}

void measure_loading(const std::filesystem::path& file) {
    constexpr int repeats = 15;
    double least = infinity;
    for (int i = 0; i < repeats; ++i) {
        const Stopwatch stopwatch;
        const Scene scene = load_scene(file, ignore_log);
        least = std::min(least, stopwatch.seconds());
    }
    const double before = allocated_bytes();
    Scene scene = load_scene(file, ignore_log);
    const double whole = allocated_bytes() - before;
    scene.images.clear();
    const double rest = allocated_bytes() - before;
    double triangles = 0;
    for (const Mesh& mesh : scene.meshes) {
        for (const Primitive& primitive : mesh.primitives)
            triangles += static_cast<double>(primitive.triangles.size());
    }
    fmt::print("{}: {:.1f} ms; images {:.1f} MB; the rest {:.0f} bytes for each of {} triangles\n",
               file.filename().string(), 1e3 * least, (whole - rest) / 1e6, rest / triangles, triangles);
}

}  // namespace
}  // namespace lamplight

int main(int argc, char** argv) try {
    for (int i = 1; i < argc; ++i) lamplight::measure_loading(argv[i]);
} catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 1;
}
