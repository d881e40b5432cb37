#include <fmt/format.h>

#include "cli/workspace.hpp"
#include "testing.hpp"

namespace lamplight::test {
namespace {

struct BareModel : Workspace {
    /// A card of 2 m, with a lamp of `side` before its corner. Returns what the program says.
    std::string render(double albedo, double nits, double side, const std::string& flags = "-o a.png") const {
        write("m.mtl", fmt::format("newmtl card\nKd {}\nnewmtl lamp\nKd 0\nKe {}\n", albedo, nits));
        write("m.obj",
              fmt::format("mtllib m.mtl\nusemtl card\nv 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\nf 1 2 3 4\n"
                          "usemtl lamp\nv 0 0 0.1\nv {0} 0 0.1\nv 0 {0} 0.1\nf 5 6 7\n",
                          side));
        return succeed("render m.obj --size 16x16 --spp 64 --denoise off " + flags);
    }
    float shade(double albedo, double nits = 0, double side = 0.01) const {
        render(albedo, nits, side);
        return image("a.png").at(8, 8);
    }
};

TEST_CASE_METHOD(BareModel, "a bare model shows white as white, and dark as dark") {
    CHECK(shade(0.9) > 0.88);
    CHECK(shade(0.05) < 0.3);
}

TEST_CASE_METHOD(BareModel, "a pilot lamp does not take a bare model's sky, but a real lamp does") {
    const float unlit = shade(0.5);
    CHECK(shade(0.5, 1) == Approx(unlit).epsilon(0.03));
    CHECK(shade(0.5, 300) == Approx(unlit).epsilon(0.03));
    CHECK(shade(0.5, 1, 1) == Approx(unlit).epsilon(0.05));
    CHECK_THAT(render(0.5, 20, 0.5), !Contains("neutral sky") && Contains("automatic exposure"));
}

TEST_CASE_METHOD(BareModel, "a bare model's metered frames stay finished") {
    render(0.5, 0, 0.01, "--frames 1 -o #.png --exposure auto");
    CHECK_THAT(render(0.5, 0, 0.01, "--frames 1-2 -o #.png"),
               Contains("skipping 1") && Contains("add --exposure auto"));
    CHECK_THAT(render(0.5, 0, 0.01, "--frames 1 -o #.png --exposure 0"), Contains("rendering it again"));
}

}  // namespace
}  // namespace lamplight::test
