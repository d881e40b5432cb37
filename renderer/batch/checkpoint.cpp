#include "batch/checkpoint.hpp"

#include <fmt/core.h>

#include "batch/sealed_file.hpp"

namespace lamplight {
namespace {

Seal seal_for(const Digest& key) {
    return {.tag = {"LAMP frame"}, .version = 1, .key = key};
}

/// The stored parts of a frame, in their order.
template <typename Frame, typename Visit>
void for_each_part(Frame& frame, Visit visit) {
    visit(std::span{&frame.seconds, 1});
    visit(std::span{&frame.film.samples, 1});
    visit(std::span{frame.film.radiance});
    visit(std::span{frame.film.layers});
}

}  // namespace

Checkpoint::Checkpoint(const std::filesystem::path& image, const Digest& key)
    : file_{image.string() + ".checkpoint"}, key_{key} {}

void Checkpoint::restore(PartialFrame& frame, const Log& log) const {
    if (!std::filesystem::exists(file_)) return;
    Unsealed unsealed = read_sealed(file_, seal_for(key_));
    std::size_t size = 0;
    for_each_part(frame, [&](auto part) { size += part.size_bytes(); });
    if (unsealed.fault.empty() && unsealed.content.size() != size) unsealed.fault = "has another size";
    if (!unsealed.fault.empty()) {
        log(Severity::notice,
            fmt::format("{}: {}; starting the frame afresh", file_.string(), unsealed.fault));
        return;
    }
    const std::byte* next = unsealed.content.data();
    for_each_part(frame, [&](auto part) {
        std::copy_n(next, part.size_bytes(), std::as_writable_bytes(part).begin());
        next += part.size_bytes();
    });
    log(Severity::notice, fmt::format("{}: resuming after {} samples", file_.string(), frame.film.samples));
}

void Checkpoint::save(const PartialFrame& frame) const {
    std::vector<std::byte> content;
    for_each_part(frame, [&](auto part) {
        const auto bytes = std::as_bytes(part);
        content.insert(content.end(), bytes.begin(), bytes.end());
    });
    write_sealed(file_, seal_for(key_), content);
}

void Checkpoint::remove() const {
    std::error_code harmless;
    std::filesystem::remove(file_, harmless);
}

}  // namespace lamplight
