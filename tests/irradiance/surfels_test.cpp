#include "test_scene.hpp"
#include "testing.hpp"

namespace lamplight {
namespace {

/// Two rooms of 3 m by 4, with whatever the test puts between them at x = 0. A lamp lights the west one.
TestScene two_rooms() {
    TestScene set;
    set.add_box({-3, 0, -2}, {3, 2.5F, 2}, {.color = Color{0.7F}});
    set.scene.lights.push_back({.position = {-1.5, 2, 0}, .strength = Color{20}});
    set.settings = {.size = {24, 24}, .spp = 64, .bounces = 4, .integrator = Integrator::irradiance};
    return set;
}

/// As for a denoised picture, or without the cache.
std::vector<Color> with_surfels(const TestScene& set) {
    Renderer renderer{set.scene, set.settings, {.records = false}};
    return set.pixels(renderer);
}
double without_cache(TestScene set, int spp) {
    set.settings.integrator = Integrator::path;
    set.settings.spp = spp;
    return set.brightness();
}

class MemoryStore final : public BlobStore {
public:
    bool contains(const Digest& key) const override { return blobs.contains(key.hex()); }
    std::optional<std::vector<std::byte>> load(const Digest& key) override {
        return contains(key) ? std::optional{blobs.at(key.hex())} : std::nullopt;
    }
    void save(const Digest& key, ByteParts bytes) override { blobs[key.hex()] = join(bytes); }

    std::map<std::string, std::vector<std::byte>> blobs;
};

/// Keys the last object's place, or the last light's gain, from frame 1 to frame 2.
void slide_last_object(Scene& scene, const dvec3& step) {
    scene.animation.nodes.push_back({.translation = scene.animation.add({{{1, dvec4{0}}, {2, {step, 0}}}})});
    scene.animation.instance_nodes.assign(scene.instances.size(), -1);
    scene.animation.instance_nodes.back() = 0;
}
void dim_last_light(Scene& scene, const dvec3& tint) {
    for (const Light& light : scene.lights)
        scene.animation.lights.push_back(
            {.position = {{light.position, 0}}, .strength = {{light.strength, 0}}});
    scene.animation.lights.back().color = scene.animation.add({{{1, dvec4{1}}, {2, {tint, 0}}}});
}

struct CachedFrame {
    double brightness;
    std::size_t gathered;  ///< For this frame alone.
    std::size_t surfels;
    std::vector<Color> pixels;
};

CachedFrame render_frame(Renderer& renderer, const TestScene& set, int frame) {
    renderer.prepare();
    const std::size_t before = renderer.statistics().irradiance.gathered;
    renderer.begin_frame(frame);
    Film film{{{0, 0}, set.settings.size}};
    renderer.render(film, set.settings.spp);
    const IrradianceStatistics cache = renderer.statistics().irradiance;
    return {TestScene::brightness_of(colors_of(film)), cache.gathered - before, cache.surfels,
            colors_of(film)};
}

double path_traced_frame(TestScene set, int frame) {
    set.settings.integrator = Integrator::path;
    set.settings.spp = 512;
    Renderer renderer{set.scene, set.settings};
    return render_frame(renderer, set, frame).brightness;
}

}  // namespace

TEST_CASE("paths that end at surfels find the same light with far fewer rays, for any number of bounces") {
    TestScene set = two_rooms();
    set.scene.materials[0] =
        GENERATE(Material{}, Material{.color = {0.8F, 0.5F, 0.3F}, .roughness = 0.4F, .specular = 1});
    set.settings.bounces = GENERATE(1, 2, 16);
    set.look({1, 1, 0}, {1, 0, 0}, 3);
    Renderer renderer{set.scene, set.settings, {.records = false}};
    CHECK(TestScene::brightness_of(set.pixels(renderer)) == Approx(without_cache(set, 256)).epsilon(0.02));
    CHECK(renderer.statistics().rays.shadow_rays.traced < 1.5 * 24 * 24 * 64);
}

TEST_CASE("no surfel reaches through a wall, a sheet or a curtain, or under a door") {
    TestScene set = two_rooms();
    const dmat4 askew = glm::rotate(dmat4{1}, 0.2, {0, 1, 0});
    SECTION("a wall of 2 cm") {
        set.add(make_box({{-0.01F, -1, -3}, {0.01F, 3, 3}}), {}, askew);
    }
    SECTION("a sheet") {
        set.add(make_box({{0, -1, -3}, {0, 3, 3}}), {}, askew);
    }
    SECTION("a curtain") {
        set.add(make_box({{0, -1, -3}, {0, 3, 3}}), {.alpha = 0.98F, .alpha_mode = AlphaMode::blend}, askew);
    }
    SECTION("a door") {
        set.add(make_box({{-0.02F, 0.03F, -3}, {0.02F, 3, 3}}), {}, askew);
    }

    // From above, both rooms are in view, so both have surfels.
    set.scene.cameras[0] = {
        .to_world = glm::inverse(glm::lookAt(dvec3{0, 2.4, 0}, dvec3{0}, dvec3{0, 0, -1})),
        .orthographic = true,
        .half_height = 1.5F};
    const auto dark_side = [](const std::vector<Color>& image) {
        double sum = 0;
        for (std::size_t i = 0; i < image.size(); ++i) sum += i % 24 > 16 ? mean(image[i]) : 0;
        return sum;
    };
    const double cached = dark_side(with_surfels(set));
    set.settings.integrator = Integrator::path;
    set.settings.spp = 1024;
    CHECK(cached == Approx(dark_side(set.pixels())).epsilon(0.3));
}

TEST_CASE("a lamp in a cove, and a narrow spot, light the room as they should") {
    TestScene set = two_rooms();
    SECTION("a cove") {
        set.add_box({-3, 2.2F, -2}, {-2.6F, 2.22F, 2});
        set.add_box({-2.62F, 2.2F, -2}, {-2.6F, 2.35F, 2});
        set.scene.lights[0].position = {-2.8, 2.26, 0};
    }
    SECTION("a spot") {
        set.scene.lights[0] = {.type = LightType::spot,
                               .position = {-1, 1, 0},
                               .direction = {0, 1, 0},
                               .strength = Color{1e4F},
                               .outer_angle = 0.04F};
    }
    set.settings.guiding = Switch::on;
    set.look({-1.5, 0.9, 0}, {-1.5, 0, 0}, 2.8F);
    // The median, since a path that chances on the bright spot from close by outweighs thousands.
    std::array<double, 3> cached{};
    for (double& brightness : cached) {
        ++set.settings.seed;
        brightness = TestScene::brightness_of(with_surfels(set));
    }
    std::ranges::sort(cached);
    CHECK(cached[1] == Approx(without_cache(set, 512)).epsilon(0.05));
}

TEST_CASE("a stored cache gives the same pixels, and a damaged one is made again", "[threads]") {
    TestScene set = two_rooms();
    set.look({1, 1, 0}, {1, 0, 0}, 3);
    MemoryStore store;
    const auto render = [&](bool expect_stored) {
        Renderer renderer{set.scene, set.settings, {.cache = &store, .records = false}};
        std::vector<Color> pixels = set.pixels(renderer);
        CHECK(renderer.statistics().irradiance.from_cache == expect_stored);
        return pixels;
    };
    const std::vector<Color> fresh = render(false);
    CHECK((render(true) == fresh));
    for (auto& [key, bytes] : store.blobs) bytes.pop_back();
    CHECK((render(false) == fresh));
}

TEST_CASE("dimming and tinting a group gathers nothing again") {
    TestScene set = two_rooms();
    set.scene.groups.emplace_back("desk");
    set.scene.lights.push_back({.position = {1.5, 2, 0}, .strength = Color{30}, .group = 1});
    dim_last_light(set.scene, {0.5, 0.1, 0});
    set.look({1, 1, 0}, {1, 0, 0}, 3);
    Renderer renderer{set.scene, set.settings, {.records = false}};
    const CachedFrame dimmed = render_frame(renderer, set, 2);
    CHECK(dimmed.gathered == 0);
    CHECK(dimmed.brightness == Approx(path_traced_frame(set, 2)).epsilon(0.02));
}

TEST_CASE("what moves or flickers is gathered again in its own room only, whatever frame came before") {
    TestScene set = two_rooms();
    set.add_box({-0.1F, -1, -3}, {0.1F, 3, 3});
    set.scene.lights.push_back({.position = {1.5, 2, 0}, .strength = Color{20}});
    SECTION("a lamp") {
        dim_last_light(set.scene, dvec3{0.2});
    }
    SECTION("a screen") {
        set.add_box({0.5F, 1.8F, -1.9F}, {2.5F, 1.85F, -0.7F});
        slide_last_object(set.scene, {0, 0, 1.3});
    }
    set.settings.culling = Switch::on;
    set.settings.octree_depth = 6;
    set.look({0, 1, 0}, {0, 0, 0}, 3.8F);

    Renderer in_order{set.scene, set.settings, {.records = false}};
    render_frame(in_order, set, 1);
    const CachedFrame second = render_frame(in_order, set, 2);
    CHECK(second.gathered > 0);
    CHECK(second.gathered < 0.65 * static_cast<double>(second.surfels));
    CHECK(second.brightness == Approx(path_traced_frame(set, 2)).epsilon(0.02));
    Renderer alone{set.scene, set.settings, {.records = false}};
    CHECK((render_frame(alone, set, 2).pixels == second.pixels));
}

TEST_CASE("a door that opens or shuts changes the cached light of the next room") {
    TestScene set = two_rooms();
    const bool opens = GENERATE(false, true);
    set.add_box({-0.05F, -1, 0}, {0.05F, 3, 3});
    set.add_box({-0.02F, -1, opens ? -2.5F : 0}, {0.02F, 3, opens ? 0.5F : 3});
    slide_last_object(set.scene, {0, 0, opens ? 2.5 : -2.5});
    set.look({1.5, 1, 0}, {1.5, 0, 0}, 2.8F);
    Renderer renderer{set.scene, set.settings, {.records = false}};
    CHECK(render_frame(renderer, set, opens ? 1 : 2).brightness < 1e-6);
    CHECK(render_frame(renderer, set, opens ? 2 : 1).brightness ==
          Approx(path_traced_frame(set, opens ? 2 : 1)).epsilon(0.03));
}

}  // namespace lamplight
