#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "core/digest.hpp"

namespace lamplight {

/// Keeps results between runs, under the digest of what they depend on.
class BlobStore {
public:
    virtual ~BlobStore() = default;

    virtual bool contains(const Digest& key) const = 0;
    /// Exactly what was saved under `key`, or nothing.
    virtual std::optional<std::vector<std::byte>> load(const Digest& key) = 0;
    virtual void save(const Digest& key, ByteParts bytes) = 0;
};

}  // namespace lamplight
