#include "training/scouts.hpp"

#include "integrators/in_parallel.hpp"
#include "integrators/path_tracer.hpp"

namespace lamplight {
namespace {

constexpr std::uint32_t scouts_a_batch = 256;
/// Later bounces matter less, so their cells may be larger.
constexpr float scout_survival = 0.4F;

class Scouts {
public:
    explicit Scouts(const RenderContext& context) : context_{context}, tracer_{context} {}

    std::vector<SurfacePoint> follow(const Viewers& viewers, std::uint32_t first) && {
        std::vector<Path> paths;
        for (std::uint32_t i = 0; i < scouts_a_batch; ++i) {
            paths.push_back(viewers.path(first + i, context_.settings.glass));
            if (viewers.probes.empty()) continue;
            const Probe& probe = viewers.probe_of(first + i);
            add(i, {probe.ray_origin(), probe.normal, 0, 0, 1}, true);
        }
        tracer_.walk(paths, {.bounces = context_.settings.bounces, .roulette = false},
                     [this](Wave& wave) { step(wave); });
        return std::move(points_);
    }

private:
    void add(std::uint32_t sample, SurfacePoint point, bool provable) {
        if (context_.culling != nullptr && provable) point.list = context_.culling->find_list(point.origin);
        waiting_[sample] = points_.size();
        points_.push_back(point);
    }

    void step(Wave& wave) {
        for (std::size_t i = 0; i < wave.paths.size(); ++i) {
            const Path& path = wave.paths[i];
            if (!wave.hits[i] && waiting_[path.sample])
                points_[*waiting_[path.sample]].sky =
                    pi * mean(context_.lights.environment().radiance(path.ray.direction));
        }
        std::erase_if(wave.vertices,
                      [this](const Vertex& vertex) { return is_matte_or_glossy(vertex) && !visit(vertex); });
        tracer_.scatter(wave);
    }

    /// Returns whether the path goes on.
    bool visit(const Vertex& vertex) {
        const Path& path = vertex.path;
        const float albedo = vertex.bsdf().reflectance();
        if (const auto last = waiting_[path.sample]) {
            SurfacePoint& point = points_[*last];
            std::tie(point.next_origin, point.next_normal, point.next_albedo) =
                std::tuple{vertex.origin, vertex.surface.normal, albedo};
        }
        if (path.bounces > 1 && path.sequence.fork(Use::cache).number() > scout_survival) return false;
        add(path.sample, {vertex.origin, vertex.surface.normal, 0, path.bounces, albedo},
            !vertex.surface.part->moves);
        return path.bounces_left > 0;
    }

    const RenderContext& context_;
    PathTracer tracer_;
    std::vector<SurfacePoint> points_;
    std::array<std::optional<std::size_t>, scouts_a_batch> waiting_;  ///< The last point of each path.
};

}  // namespace

std::vector<SurfacePoint> scout(const RenderContext& context, const Viewers& viewers, std::uint32_t paths,
                                const Control& control) {
    std::vector<std::vector<SurfacePoint>> batches((paths + scouts_a_batch - 1) / scouts_a_batch);
    in_parallel(batches.size(), control, "learning", [&](std::size_t batch) {
        batches[batch] = Scouts{context}.follow(viewers, batch * scouts_a_batch);
    });
    return concatenated(batches);
}

}  // namespace lamplight
