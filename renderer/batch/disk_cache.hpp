#pragma once

#include <filesystem>

#include "core/blob_store.hpp"
#include "core/error.hpp"

namespace lamplight {

/// One sealed file a key. Processes may share the folder without locks: files appear whole, and two
/// writers of one key write the same bytes. A cache that cannot be written costs a warning, not the render.
class DiskCache final : public BlobStore {
public:
    /// Makes the folder. Throws `InputError` if it cannot.
    DiskCache(std::filesystem::path folder, Log log);

    bool contains(const Digest& key) const override;
    std::optional<std::vector<std::byte>> load(const Digest& key) override;
    void save(const Digest& key, ByteParts bytes) override;

private:
    std::filesystem::path file_of(const Digest& key) const;

    std::filesystem::path folder_;
    Log log_;
};

}  // namespace lamplight
