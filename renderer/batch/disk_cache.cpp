#include "batch/disk_cache.hpp"

#include <fmt/core.h>

#include "batch/sealed_file.hpp"

namespace lamplight {
namespace {

Seal cache_seal(const Digest& key) {
    return {.tag = {"LAMP cache"}, .version = 1, .key = key};
}

}  // namespace

DiskCache::DiskCache(std::filesystem::path folder, Log log)
    : folder_{std::move(folder)}, log_{std::move(log)} {
    std::error_code error;
    std::filesystem::create_directories(folder_, error);
    if (error) {
        throw InputError{fmt::format("{}: cannot be the cache's folder ({}); choose another",
                                     folder_.string(), error.message())};
    }
}

bool DiskCache::contains(const Digest& key) const {
    std::error_code error;
    return std::filesystem::exists(file_of(key), error);
}

std::optional<std::vector<std::byte>> DiskCache::load(const Digest& key) {
    const std::filesystem::path file = file_of(key);
    if (!contains(key)) {
        log_(Severity::notice,
             folder_.string() + ": the cache has nothing for this geometry and these lights; building it");
        return std::nullopt;
    }
    Unsealed unsealed = read_sealed(file, cache_seal(key));
    if (unsealed.fault.empty()) return std::move(unsealed.content);
    log_(Severity::notice,
         fmt::format("{}: the cache file {}; rebuilding it", file.string(), unsealed.fault));
    return std::nullopt;
}

void DiskCache::save(const Digest& key, ByteParts bytes) {
    try {
        write_sealed(file_of(key), cache_seal(key), bytes);
    } catch (const std::runtime_error& error) {
        log_(Severity::warning, error.what());
    }
}

std::filesystem::path DiskCache::file_of(const Digest& key) const {
    return folder_ / (key.hex() + ".visibility");
}

}  // namespace lamplight
