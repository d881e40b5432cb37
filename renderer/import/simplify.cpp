#include "import/simplify.hpp"

#include <algorithm>

#include "scene/pose.hpp"

namespace lamplight {
namespace {

float least_alpha(const Scene& scene, const Texture& texture, float needed) {
    if (!texture) return 1;
    const Image& image = scene.images[texture.image];
    float least = 1;
    if (image.has_alpha() || texture.grey_is_alpha) {
        every_texel(image, [&](const vec4& value) {
            return (least = std::min(least, texture.grey_is_alpha ? value.g : value.a)) >= needed;
        });
    }
    return least;
}

}  // namespace

void bake_still_deformations(Importer& importer) {
    Scene& scene = importer.scene;
    if (scene.animation.deformers.empty()) return;
    const Motion motion = find_motion(scene);
    for (const auto& [index, deformation] : pose_at(scene, motion.keyed.first).deformations) {
        Mesh baked;
        for (const Primitive& primitive : scene.meshes[scene.instances[index].mesh].primitives) {
            importer.reserve(primitive.positions.size() + primitive.triangles.size(), 64,
                             scene.file.string());
            if (!motion.shapes[index]) baked.primitives.push_back(deform(primitive, deformation));
        }
        if (motion.shapes[index]) continue;
        scene.instances[index].mesh = importer.add_mesh(std::move(baked));
        const Deformer& deformer = scene.animation.deformers.at(index);
        int& node = scene.animation.instance_nodes[index];
        if (!deformer.joints.empty()) {
            scene.animation.nodes.push_back(
                {.parent = deformer.root, .visible = scene.animation.nodes[node].visible});
            node = static_cast<int>(scene.animation.nodes.size()) - 1;
        }
        scene.animation.deformers.erase(index);
    }
}

void drop_needless_alpha(Scene& scene) {
    std::vector<float> factors(scene.materials.size(), 1);
    for (const MaterialRig& rig : scene.animation.materials) factors[rig.material] = 0;
    std::set<std::pair<const Primitive*, int>> seen;
    for (const Instance& instance : scene.instances) {
        for (const Primitive& primitive : scene.meshes[instance.mesh].primitives) {
            const int material = instance.material.value_or(primitive.material);
            if (primitive.colors.empty() || !seen.emplace(&primitive, material).second) continue;
            for (const vec4& color : primitive.colors)
                factors[material] = std::min(factors[material], color.a);
        }
    }
    for (std::size_t i = 0; i < factors.size(); ++i) {
        Material& material = scene.materials[i];
        if (material.alpha_mode == AlphaMode::opaque) continue;
        const float needed = material.alpha_mode == AlphaMode::mask ? material.alpha_cutoff : 1;
        float alpha = factors[i] * material.alpha;
        for (const Texture* texture : {&material.color_texture, &material.alpha_texture}) {
            if (alpha >= needed) alpha *= least_alpha(scene, *texture, needed);
        }
        if (alpha >= needed && factors[i] > 0) material.alpha_mode = AlphaMode::opaque;
    }
}

void drop_needless_attributes(Scene& scene) {
    std::set<const Primitive*> normal_mapped;
    for (const Instance& instance : scene.instances) {
        for (const Primitive& primitive : scene.meshes[instance.mesh].primitives) {
            if (scene.material_of(instance, primitive).normal_texture) normal_mapped.insert(&primitive);
        }
    }
    for (Mesh& mesh : scene.meshes) {
        for (Primitive& primitive : mesh.primitives) {
            if (!normal_mapped.contains(&primitive)) primitive.tangents.clear();
            if (std::ranges::all_of(primitive.colors, [](const vec4& color) { return color == vec4{1}; }))
                primitive.colors.clear();
            // Arrays that grew one by one hold up to twice their size.
            primitive.positions.shrink_to_fit();
            primitive.normals.shrink_to_fit();
            primitive.tangents.shrink_to_fit();
            primitive.colors.shrink_to_fit();
            primitive.triangles.shrink_to_fit();
            for (std::vector<vec2>& uvs : primitive.uv_sets) uvs.shrink_to_fit();
        }
    }
}

}  // namespace lamplight
