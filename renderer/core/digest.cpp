#include "core/digest.hpp"

#include <memory>

#include <fmt/core.h>
#include <xxhash.h>

namespace lamplight {

Digest& Digest::add_bytes(std::span<const std::byte> bytes) {
    const XXH128_hash_t piece = XXH3_128bits(bytes.data(), bytes.size());
    return chain(piece.low64, piece.high64);
}

Digest& Digest::add_parts(ByteParts parts) {
    const std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> state{XXH3_createState(), XXH3_freeState};
    if (!state) throw std::bad_alloc{};
    XXH3_128bits_reset(state.get());
    for (const auto part : parts) XXH3_128bits_update(state.get(), part.data(), part.size());
    const XXH128_hash_t whole = XXH3_128bits_digest(state.get());
    return chain(whole.low64, whole.high64);
}

Digest& Digest::chain(std::uint64_t low, std::uint64_t high) {
    const std::array<std::uint64_t, 4> links{state_[0], state_[1], low, high};
    const XXH128_hash_t next = XXH3_128bits(links.data(), sizeof links);
    state_ = {next.low64, next.high64};
    return *this;
}

std::string Digest::hex() const {
    return fmt::format("{:016x}{:016x}", state_[1], state_[0]);
}

}  // namespace lamplight
