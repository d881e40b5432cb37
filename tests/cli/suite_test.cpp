#include "cli/workspace.hpp"
#include "testing.hpp"

namespace lamplight::test {
namespace {

struct Suite : Workspace {
    Suite() { link(LAMPLIGHT_SCENES, "suite"); }
};

/// The mean of a channel over one of `blocks` by `blocks` squares.
double block_mean(const StoredImage& image, int blocks, int block, const char* channel) {
    const int side = image.spec.width / blocks;
    double sum = 0;
    for (int i = 0; i < side * side; ++i) {
        sum += image.at(block % blocks * side + i % side, block / blocks * side + i / side, channel);
    }
    return sum / (side * side);
}

TEST_CASE_METHOD(Suite, "the Cornell box matches a render by Tungsten", "[scenes]") {
    SKIP_WITHOUT("cornell");
    succeed("render suite/cornell/cornell.yaml --filter box --size 64x64 --spp 1024 -o box.exr");
    const StoredImage ours = image("box.exr");
    const StoredImage reference = image("suite/cornell/reference.exr");
    for (const char* channel : {"R", "G", "B"}) {
        CHECK(block_mean(ours, 1, 0, channel) == Approx(block_mean(reference, 1, 0, channel)).epsilon(0.01));
        for (int block = 0; block < 64; ++block) {
            CAPTURE(channel, block);
            CHECK(block_mean(ours, 8, block, channel) ==
                  Approx(block_mean(reference, 8, block, channel)).epsilon(0.04));
        }
    }
}

TEST_CASE_METHOD(Suite, "culling changes no pixel of the suite's scenes", "[scenes]") {
    SKIP_WITHOUT("cornell");
    for (const std::string scene :
         {"town.glb", "helsinki.glb", "munich.glb", "librequake-e1m5.glb", "librequake-e2m3.glb",
          "office.glb", "office-sheets.glb", "duplex.glb", "cornell-mcguire/CornellBox-Original.obj",
          "cornell-mcguire/CornellBox-Glossy.obj", "cornell-mcguire/CornellBox-Mirror.obj",
          "cornell-mcguire/CornellBox-Sphere.obj"}) {
        CAPTURE(scene);
        const std::string command = "render suite/" + scene + " --size 64x36 --spp 2 --light-sampler all";
        succeed(command + " --culling off -o off.exr");
        succeed(command + " --culling on -o on.exr");
        CHECK(image("on.exr").brightest() > 0);
        CHECK(same_pixels("on.exr", "off.exr"));
    }
}

}  // namespace
}  // namespace lamplight::test
