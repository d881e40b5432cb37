#include "core/digest.hpp"

#include <fmt/core.h>
#include <xxhash.h>

namespace lamplight {

Digest& Digest::add_bytes(std::span<const std::byte> bytes) {
    const XXH128_hash_t piece = XXH3_128bits(bytes.data(), bytes.size());
    const std::array<std::uint64_t, 4> chain{state_[0], state_[1], piece.low64, piece.high64};
    const XXH128_hash_t next = XXH3_128bits(chain.data(), sizeof chain);
    state_ = {next.low64, next.high64};
    return *this;
}

std::string Digest::hex() const {
    return fmt::format("{:016x}{:016x}", state_[1], state_[0]);
}

}  // namespace lamplight
