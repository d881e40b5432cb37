#include "training/random_walk.hpp"

#include "materials/shading.hpp"
#include "sampling/sobol.hpp"

namespace lamplight {

vec3 random_walk(const World& world, Ray ray, std::uint64_t key,
                 const std::function<bool(const WalkStep&)>& visit) {
    constexpr int most_steps = 24;
    const auto next = [&] { return uniform(key = mix(key, 0)); };
    float weight = 1;
    for (int step = 0; step < most_steps; ++step) {
        Hit hit = world.intersect(ray);
        if (world.has_see_through()) hit = alpha_test(world, ray, hit, next());
        if (!hit) return ray.direction;
        if (hit.shape >= world.parts().size()) break;

        const Surface surface = world.surface(hit, ray.direction);
        const Bsdf bsdf = shade(world.scene(), surface, -ray.direction, true).bsdf;
        const BsdfSample sample = bsdf.sample({next(), next()}, next());
        if (bsdf.is_non_specular() && is_black(bsdf.transmittance())) {
            if (!visit({surface.origin_towards(surface.normal), surface.normal, bsdf.reflectance(),
                        std::exchange(weight, 1), !surface.part->moves}))
                break;
        } else {
            weight *= mean(sample.weight);
        }
        if (is_black(sample.weight)) break;
        const vec3 direction = sample.kind == BsdfSample::Kind::straight ? ray.direction : sample.direction;
        ray = {surface.origin_towards(direction), direction};
    }
    return vec3{0};
}

}  // namespace lamplight
