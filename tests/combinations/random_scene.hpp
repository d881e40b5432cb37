/// Small scenes that draw on every feature at once. A new feature belongs here.
#pragma once

#include <random>

#include "scene/pose.hpp"
#include "test_scene.hpp"

namespace lamplight::test {

class RandomScene {
public:
    static constexpr int last_frame = 3;

    explicit RandomScene(unsigned seed) : engine_{seed}, moves_{chance(0.6)} {
        scene.frames = {{1, last_frame}};
        add_images();
        add_meshes();
        add_room();
        for (int i = whole(3, 9); i > 0; --i) add_object();
        for (int i = chance(0.1) ? 90 : whole(1, 8); i > 0; --i) add_light();
        if (chance(0.5)) scene.background = {color(), chance(0.5) ? pattern : -1, real(0, 6), group()};
        add_camera();

        const Pose first = pose_at(scene, 1);
        for (std::size_t i = 0; i < scene.instances.size(); ++i)
            scene.instances[i].to_world = first.instances[i];
        scene.lights = first.lights;
        scene.cameras = first.cameras;
        scene.settings = {
            .size = {whole(9, 14), whole(6, 10)},
            .bounces = one_of({0, 1, 2, 4}),
            .seed = seed,
            .integrator = chance(0.25) ? Integrator::irradiance : Integrator::path,
            .culling = Switch::on,
            .octree_depth = whole(3, 5),
            .irradiance = {.quality = Quality::draft},
            .filter = one_of({PixelFilter::box, PixelFilter::gaussian, PixelFilter::blackman_harris}),
            .transparent = chance(0.25),
            .glass = chance(0.2) ? Glass::exact : Glass::clear};
    }

    // Not the standard distributions, whose results differ between libraries.
    float real(float least, float most) {
        return least + (most - least) * static_cast<float>(engine_() >> 8) * 0x1p-24F;
    }
    int whole(int least, int most) { return least + static_cast<int>(engine_() % (most - least + 1)); }
    bool chance(double share) { return real(0, 1) < share; }

    Scene scene{.groups = {"other", "first", "second"}};

private:
    enum Picture { pattern, holes, bumps };
    enum Shape { box, sheet, two_faced_sheet, coarse_ball, fine_ball, column };

    template <typename T>
    T one_of(std::initializer_list<T> values) {
        return values.begin()[whole(0, static_cast<int>(values.size()) - 1)];
    }
    Color color() { return {real(0.2F, 0.9F), real(0.2F, 0.9F), real(0.2F, 0.9F)}; }
    dvec4 point(float reach, float low, float high) {
        return {real(-reach, reach), real(low, high), real(-reach, reach), 0};
    }
    int group() { return whole(0, 2); }

    /// Stays at `draw()`, or is keyed with that chance through several such values.
    template <typename Draw>
    Channel channel(double keyed, Draw draw) {
        if (!moves_ || !chance(keyed)) return {draw()};
        Track track{{{1, draw()}, {2, draw()}, {last_frame + 1, draw()}},
                    one_of({Interpolation::step, Interpolation::linear, Interpolation::cubic})};
        if (track.interpolation == Interpolation::cubic) smooth(track);
        return scene.animation.add(track);
    }

    int add_node(const Node& node) {
        scene.animation.nodes.push_back(node);
        return static_cast<int>(scene.animation.nodes.size()) - 1;
    }

    void add_images() {
        for (const Picture picture : {pattern, holes, bumps}) {
            Image image{{8, 8}};
            for (int texel = 0; texel < 64; ++texel) {
                const Color value = picture == bumps ? Color{real(0.3F, 0.7F), real(0.3F, 0.7F), 1} : color();
                image.floats.insert(image.floats.end(), {value.r, value.g, value.b,
                                                         picture == holes && chance(0.4) ? 0.0F : 1.0F});
            }
            scene.images.push_back(std::move(image));
        }
    }

    void add_meshes() {
        Primitive flat{.positions = {{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}},
                       .triangles = {{0, 1, 2}, {0, 2, 3}}};
        Primitive both = flat;
        both.triangles.insert(both.triangles.end(), {{0, 2, 1}, {0, 3, 2}});
        Primitive skinned = make_sphere(6);
        auto rigging = std::make_shared<Rigging>(
            Rigging{.targets = {{.reach = {vec3{-0.3F}, vec3{0.3F}}}}, .bounds = {vec3{-1}, vec3{1}}});
        rigging->joint_bounds.assign(2, rigging->bounds);
        for (const vec3& position : skinned.positions) {
            const float upper = std::clamp(position.y / 2 + 0.5F, 0.0F, 1.0F);
            rigging->influences.insert(rigging->influences.end(), {{0, 1 - upper}, {1, upper}});
            rigging->targets[0].positions.emplace_back(0.3F * position.y, 0, 0);
        }
        skinned.rigging = rigging;
        // A moving mesh of over 1,000 triangles is traced as an instance.
        for (Primitive primitive :
             {make_box({vec3{-1}, vec3{1}}), flat, both, make_sphere(6), make_sphere(24), skinned}) {
            primitive.uv_sets.assign(1, {});
            for (const vec3& p : primitive.positions)
                primitive.uv_sets[0].emplace_back(p.x + 0.3F * p.z, p.y - 0.4F * p.z);
            scene.meshes.push_back({{std::move(primitive)}});
        }
    }

    Material surface() {
        Material material{
            .color = color(), .roughness = real(0.25F, 1), .specular = chance(0.5) ? 1.0F : 0.0F};
        if (chance(0.4)) material.color_texture = {.image = pattern};
        if (chance(0.2)) material.normal_texture = {.image = bumps};
        return material;
    }

    Material any_material() {
        Material material = surface();
        switch (whole(0, 9)) {
            case 0:
                material.metallic = 1;
                material.roughness = one_of({0.0F, 0.1F, 0.5F});
                break;
            case 1:
            case 2:
                return {.color = 0.5F + color() / 2.0F,
                        .roughness = one_of({0.0F, 0.0F, 0.1F, 0.5F}),
                        .specular = 1,
                        .transmission = 1,
                        .thin = chance(0.5)};
            case 3:
                material.color_texture = {.image = holes};
                material.alpha_mode = AlphaMode::mask;
                break;
            case 4:
                material.alpha = real(0.2F, 1);
                material.alpha_mode = AlphaMode::blend;
                break;
            case 5:
                material.emission = 3.0F * color();
                material.double_sided = chance(0.5);
                material.group = group();
                if (chance(0.5)) material.emission_texture = {.image = pattern};
                break;
            case 6:
                material.roughness = 0;
                break;
            default:
                break;
        }
        return material;
    }

    int add_material(Material material) {
        const int index = static_cast<int>(scene.materials.size());
        const Channel level = channel(0.15, [&] { return dvec4{real(0, 1)}; });
        if (level.keyed()) {
            material.keyed_emission = !is_black(material.emission);
            scene.animation.materials.push_back(
                {index, {level}, [base = material](Material& keyed, const MaterialRig::Values& values) {
                     const auto share = static_cast<float>(values[0].x);
                     keyed.color = share * base.color;
                     keyed.emission = share * base.emission;
                     keyed.alpha = share;
                 }});
        }
        scene.materials.push_back(material);
        return index;
    }

    void place(Shape shape, const Material& material, const Node& node) {
        scene.instances.push_back({.name = "object", .mesh = shape, .material = add_material(material)});
        scene.animation.instance_nodes.push_back(add_node(node));
    }

    void add_room() {
        const auto wall = [&](const dvec3& center, const dvec3& half_size, float turn) {
            place(box, surface(),
                  {.scale = {{half_size, 0}},
                   .rotation = {{0, turn, 0, 0}},
                   .translation = {{center, 0}},
                   .euler = true});
        };
        wall({0, -0.25, 0}, {6, 0.25, 6}, 0);
        if (chance(0.4)) wall({0, 4.25, -3}, {6, 0.25, 4}, 0);
        for (int i = whole(1, 4); i > 0; --i)
            wall(point(4, 1.5F, 1.5F), {real(1, 4), 2, one_of({0.01, 0.3})},
                 one_of({0.0F, 90.0F, real(0, 180)}));
    }

    void add_object() {
        const auto shape = static_cast<Shape>(whole(box, column));
        const dvec4 center = point(3, 0.5F, 2);
        const double size = real(0.3F, 1.2F);
        Node node{.scale = {{chance(0.2) ? -size : size, size, real(0.3F, 1), 0}},
                  .rotation = channel(0.15, [&] { return point(40, 0, 60); }),
                  .translation = channel(0.3, [&] { return center + point(0.5F, 0, 0.5F); }),
                  .euler = true};
        if (moves_ && chance(0.1))
            node.visible = scene.animation.add({{{1, dvec4{0}}, {2, dvec4{1}}}, Interpolation::step});
        place(shape, any_material(), node);
        if (shape != column) return;
        // The importer bakes a skin that never moves.
        const int root = scene.animation.instance_nodes.back();
        const int hip = add_node({.parent = root, .starts_model = true});
        const int neck = add_node(
            {.parent = hip, .rotation = channel(1, [&] { return point(40, 0, 40); }), .euler = true});
        scene.animation.deformers[scene.instances.size() - 1] = {
            {{hip}, {neck}}, root, {channel(0.5, [&] { return dvec4{real(0, 1)}; })}};
    }

    void add_light() {
        Light light{.name = "light",
                    .type = static_cast<LightType>(whole(0, 5)),
                    .visible = chance(0.8),
                    .group = group()};
        const bool has_area = is_panel(light.type) || light.type == LightType::sphere;
        const dvec4 center = point(5, 0.3F, 3.5F);
        const double keyed = scene.lights.size() < 8 ? 0.15 : 0;
        scene.animation.lights.push_back(
            {.position = channel(keyed, [&] { return center + point(0.5F, 0, 0.5F); }),
             .direction = channel(keyed, [&] { return point(1, -1.5F, 0.2F); }),
             .strength = {dvec4{light.type == LightType::sun ? 0.5 : (has_area ? 15 : 4)}},
             .color = {{color(), 1}},
             .gain = channel(keyed, [&] { return dvec4{chance(0.3) ? 0 : real(0, 2)}; }),
             .size = {{real(0.1F, 1.5F), real(0.1F, 1), 0, 0}},
             .radius = {dvec4{has_area ? real(0.1F, 0.4F) : 0}},
             .outer_angle = {dvec4{real(20, 90)}},
             .range = {dvec4{!has_area && chance(0.2) ? 5.0 : 0.0}},
             .angle = {dvec4{chance(0.5) ? 0 : real(2, 20)}}});
        scene.lights.push_back(light);
    }

    void add_camera() {
        scene.cameras.push_back(
            {.name = "camera", .orthographic = chance(0.2), .shutter = chance(0.6) ? 0.5F : 0});
        scene.animation.cameras.push_back(
            {.position = channel(0.5,
                                 [&] {
                                     return dvec4{0, 0, 7, 0} + point(1, 2, 3.8F);
                                 }),
             .look_at = {point(1, 0.5F, 1)},
             .fov = {dvec4{50}},
             .height = {dvec4{6}},
             .aperture = {dvec4{chance(0.3) ? 0.3 : 0}}});
    }

    std::mt19937 engine_;
    bool moves_;
};

}  // namespace lamplight::test
