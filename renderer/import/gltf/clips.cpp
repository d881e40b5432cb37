#include "import/gltf/clips.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <set>
#include <sstream>

#include <fmt/format.h>

#include "import/gltf/accessor.hpp"
#include "import/text.hpp"

namespace lamplight::gltf {
namespace {

/// Times are floats, so a key meant for a frame misses it by a rounding error; a step would come a frame
/// late.
double snapped(double frame) {
    const double rounding = 4 * std::numeric_limits<float>::epsilon() * std::abs(frame);
    return std::abs(frame - std::round(frame)) <= rounding ? std::round(frame) : frame;
}

Interpolation interpolation(const Value& value) {
    const std::string name = value.text("LINEAR");
    if (name == "STEP") return Interpolation::step;
    if (name == "CUBICSPLINE") return Interpolation::cubic;
    if (name != "LINEAR")
        value.fail("unknown interpolation " + quote(name), "use STEP, LINEAR or CUBICSPLINE");
    return Interpolation::linear;
}

/// As `Value::path` spells it. Empty for a target of an unknown kind.
std::string path_of(const Document& document, const Value& target) {
    if (target["node"])
        return fmt::format("{}.{}", document.item("nodes", target["node"]).path(), target["path"].text());
    std::istringstream pointer{target.extension("KHR_animation_pointer")["pointer"].text("")};
    std::string path;
    for (std::string step; std::getline(pointer, step, '/');) {
        const bool is_index = !step.empty() && step.find_first_not_of("0123456789") == std::string::npos;
        path += is_index ? "[" + step + "]" : (path.empty() ? "" : ".") + step;
    }
    return path;
}

/// Blender's exporter puts frame N at N / fps.
int zero_frame_of(const Document& document) {
    const Importer& importer = document.importer();
    if (importer.zero_frame) return *importer.zero_frame;
    if (document["asset"]["generator"].text("").find("Blender") == std::string::npos) return 1;
    importer.notice(document.file() +
                    " is from Blender, so it keeps Blender's frame numbers; version 0.1 showed each pose a "
                    "frame later, as \"animation: {zero_frame: 1}\" does");
    return 0;
}

}  // namespace

dvec4 unit_quaternion(const dvec4& value, const Value& place) {
    if (!(glm::length(value) > 0)) place.fail("a rotation is all zeros", "write [0, 0, 0, 1] for none");
    return glm::normalize(value);
}

std::optional<std::size_t> find_named(const Value& list, const std::string& wanted) {
    for (std::size_t i = 0; i < list.size(); ++i) {
        if (list.at(i)["name"].text("") == wanted) return i;
    }
    for (std::size_t i = 0; i < list.size(); ++i) {
        if (std::to_string(i) == wanted) return i;
    }
    return std::nullopt;
}

std::optional<std::size_t> choose(const Value& list, Importer::Wish& wish, const std::string& wanted,
                                  const std::string& kind) {
    if (const auto index = wish.name.empty() ? std::nullopt : find_named(list, wish.name)) {
        wish.granted = true;
        return index;
    }
    if (wanted.empty()) return std::nullopt;
    if (const auto index = find_named(list, wanted)) return index;
    std::string names;
    for (const Value& item : list.items()) names += quote(item["name"].text("")) + ", ";
    list.fail(fmt::format("there is no {} {}", kind, quote(wanted)),
              fmt::format("give {}an index below {}", names, list.size()));
}

Clips::Clips(Document& document, const std::string& wanted) : document_{document} {
    const Value list = document["animations"];
    std::vector<std::size_t> order(list.size());
    std::iota(order.begin(), order.end(), 0);
    const std::optional<std::size_t> chosen = choose(list, document.importer().clip, wanted, "clip");
    if (chosen)
        std::stable_partition(order.begin(), order.end(), [&](std::size_t i) { return i == *chosen; });

    std::map<std::string, std::string> movers;  // From a node, camera, light or material to its clip.
    std::map<std::string, std::string> rivals;
    for (const std::size_t index : order) {
        const std::string name = quote(list.at(index)["name"].text(std::to_string(index)));
        const Value samplers = list.at(index)["samplers"];
        std::map<std::string, Target> targets;
        std::map<std::string, std::string> moved;
        for (const Value& json : list.at(index)["channels"].items()) {
            const std::string path = path_of(document, json["target"]);
            if (path.empty()) continue;
            targets.try_emplace(path, Target{samplers.at(json["sampler"].index_into(samplers)), name,
                                             static_cast<bool>(json["target"]["node"])});
            // Blender writes an object's shape keys as a clip of their own.
            moved[path.substr(0, path.find(']')) +
                  (path.find("].weights") != std::string::npos ? " weights" : "")] = name;
        }
        const auto taken =
            std::ranges::find_if(moved, [&](const auto& entry) { return movers.contains(entry.first); });
        if (taken != moved.end()) {
            std::string& names = rivals[movers.at(taken->first)];
            names += (names.empty() ? "" : ", ") + name;
            continue;
        }
        movers.merge(moved);
        targets_.merge(targets);
    }
    for (const auto& [played, others] : rivals) {
        if (chosen) break;
        document.importer().warn(fmt::format(
            "{}: several clips move the same node; {} is played, and not {}; choose with --clip or \"clip:\"",
            document.file(), played, others));
    }
    if (!targets_.empty()) zero_frame_ = zero_frame_of(document);
}

Channel Clips::channel(const Value& json, int components, const dvec4& value) {
    const auto target = targets_.empty() ? targets_.end() : targets_.find(json.path());
    if (target == targets_.end()) return {value};
    return read(target->second, {components, components == 4 && json.path().ends_with("rotation")});
}

Channel Clips::weight(const Value& weights, std::size_t index, std::size_t count, double value) {
    const auto target = targets_.find(weights.path());
    if (target == targets_.end()) return channel(weights.at(index), 1, dvec4{value});
    return read(target->second, {.components = 1, .index = index, .count = count});
}

Channel Clips::read(Target& target, const Layout& layout) {
    target.used = true;
    const Value& sampler = target.sampler;
    Track track{{}, interpolation(sampler["interpolation"]), layout.rotation};
    const Accessor times{document_, sampler["input"], {1}};
    const Accessor values{document_, sampler["output"], {layout.components}};
    const bool cubic = track.interpolation == Interpolation::cubic;
    if (times.size() == 0 || values.size() != times.size() * layout.count * (cubic ? 3 : 1))
        sampler.fail(fmt::format("{} values do not suit {} times", values.size(), times.size()));
    Importer& importer = document_.importer();
    importer.reserve(times.size(), sizeof(Key), sampler.place());

    const auto value = [&](std::size_t i) { return values[i * layout.count + layout.index]; };
    const auto slope = [&](std::size_t i) {
        return glm::mix(dvec4{0}, value(i) / importer.fps,
                        glm::lessThan(glm::ivec4{0, 1, 2, 3}, glm::ivec4{layout.components}));
    };
    for (std::size_t i = 0; i < times.size(); ++i) {
        if (i > 0 && times[i].x < times[i - 1].x)
            sampler.fail(fmt::format("time runs backwards at key {}", i));
        Key key{snapped(zero_frame_ + times[i].x * importer.fps), value(cubic ? 3 * i + 1 : i)};
        if (layout.rotation) key.value = unit_quaternion(key.value, sampler);
        if (cubic) {
            key.slope_in = slope(3 * i);
            key.slope_out = slope(3 * i + 2);
        }
        track.keys.push_back(key);
    }
    return importer.scene.animation.add(std::move(track));
}

void Clips::warn_of_unused() const {
    for (const auto& [path, target] : targets_) {
        if (!target.used)
            document_.importer().warn(fmt::format("{}: the clip {} keys {}, which stays still in the picture",
                                                  document_.file(), target.clip, quote(path)));
    }
}

}  // namespace lamplight::gltf
