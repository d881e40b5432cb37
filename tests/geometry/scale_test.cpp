#include "test_scene.hpp"
#include "testing.hpp"

namespace lamplight {
namespace {

/// A white floor that a lamp gives 1 lux, at `site`.
TestScene lit_floor(float half_size, const dvec3& site = dvec3{0}) {
    TestScene set;
    set.add_floor(half_size, {.color = Color{1}});
    set.scene.instances[0].to_world = glm::translate(dmat4{1}, site);
    set.scene.lights = {{.position = site + dvec3{0, 2, 0}, .strength = Color{4}}};
    set.look(site + dvec3{0.3, 1, 0.2}, site, 0.05F);
    set.settings.culling = Switch::on;
    set.settings.octree_depth = 6;
    return set;
}

}  // namespace

TEST_CASE("a floor may be of any size") {
    CHECK(pi * lit_floor(GENERATE(1e3F, 1e6F, 1e8F, 1e12F)).brightness() == Approx(1).epsilon(0.01));
}

TEST_CASE("a stray object at the origin costs a site in map coordinates no precision") {
    TestScene set = lit_floor(5, {500'000, 300, -5'000'000});
    set.add_box(vec3{0}, vec3{1});
    CHECK(pi * set.brightness() == Approx(1).epsilon(0.01));
}

TEST_CASE("a sun of true size and distance takes no light from a lamp, whether it shines or is hidden") {
    TestScene set = lit_floor(5);
    set.settings.light_sampler = GENERATE(LightSampling::automatic, LightSampling::tree);
    set.settings.spp = 4096;
    const bool hidden = GENERATE(false, true);
    if (hidden) set.add_floor(50, {}, 3);
    const float radiance = hidden ? 1.6e9F : 1e4F;
    set.scene.lights.push_back(
        {.type = LightType::sphere, .position = {0, 1.5e11, 0}, .strength = Color{radiance}, .radius = 7e8F});
    CHECK(pi * set.brightness() ==
          Approx(hidden ? 1 : 1 + pi * radiance * square(7e8F / 1.5e11F)).epsilon(0.03));
}

TEST_CASE("a mesh that is scaled flat keeps its area, also as an instance") {
    TestScene set;
    set.scene.background.radiance = Color{1};
    set.add(make_sphere(32), {.color = Color{0.25F}});
    Animation& animation = set.scene.animation;
    animation.nodes = {
        {.scale = {{1, 0, 1, 0}}, .translation = animation.add({.keys = {{1, dvec4{0}}, {2, dvec4{1}}}})}};
    animation.instance_nodes = {0};
    set.look({0, 2, 0}, {0, 0, 0}, 0.5F);
    CHECK(set.brightness() == Approx(0.25).epsilon(0.02));
}

}  // namespace lamplight
