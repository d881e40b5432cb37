#include "import/importer.hpp"

#include <cstring>
#include <fstream>

#include <fmt/core.h>

#include "import/images/image_reader.hpp"
#include "import/paths.hpp"
#include "import/text.hpp"

namespace lamplight {

namespace fs = std::filesystem;

std::string Importer::read(const fs::path& file, std::uint64_t max_bytes) {
    const auto unreadable = [&](std::string_view cause) {
        return InputError{fmt::format("{}: cannot read it ({}); check the path", file.string(), cause)};
    };
    std::error_code error;
    const fs::file_status status = fs::status(file, error);
    if (error) throw unreadable(error.message());
    // A pipe or a device might never end.
    if (!fs::is_regular_file(status)) throw unreadable("not a regular file");
    const std::uint64_t size = fs::file_size(file, error);
    if (error) throw unreadable(error.message());
    if (size > max_bytes) {
        throw InputError{fmt::format("{}: larger than the limit of {} MiB; split it into several models",
                                     file.string(), max_bytes >> 20)};
    }
    const fs::path canonical = fs::canonical(file, error);
    scene.inputs.insert(canonical);
    if (files_.insert(canonical).second) allowance_ += size * limits::memory_per_byte_read;
    reserve(size, 1, file.string());

    std::ifstream stream{file, std::ios::binary};
    if (!stream) throw unreadable(std::strerror(errno));
    std::string bytes(size, '\0');
    if (!stream.read(bytes.data(), static_cast<std::streamsize>(size))) throw unreadable("it ends early");
    if (bytes.starts_with("version https://git-lfs")) {
        throw InputError{file.string() +
                         R"(: this is a Git LFS pointer, not the file itself; run "git lfs pull")"};
    }
    scene.digest.add(size).add_all(bytes);
    return bytes;
}

std::string Importer::decode(std::string bytes, const fs::path& file) {
    return decode_text(std::move(bytes), file.string(),
                       [this](Severity, const std::string& text) { warn(text); });
}

void Importer::reserve(std::uint64_t count, std::uint64_t size, const std::string& place) {
    if (size > 0 && count > allowance_ / size) {
        throw InputError{
            fmt::format("{}: the scene would need over {} GiB, and over {} times the size of its files; "
                        "check its counts and "
                        "image sizes",
                        place, limits::memory_allowance >> 30, limits::memory_per_byte_read)};
    }
    allowance_ -= count * size;
}

int Importer::add_image(std::string encoded, const std::string& place) {
    scene.images.push_back(
        open_image(std::move(encoded), place, [&](std::uint64_t bytes) { reserve(bytes, 1, place); }));
    return static_cast<int>(scene.images.size()) - 1;
}

int Importer::add_image(const fs::path& file) {
    const fs::path key = file.lexically_normal();
    if (const auto known = images_.find(key); known != images_.end()) return known->second;
    const int image = add_image(read(file), file.string());
    images_.emplace(key, image);
    return image;
}

int Importer::add_material(Material material) {
    scene.materials.push_back(std::move(material));
    return static_cast<int>(scene.materials.size()) - 1;
}

int Importer::add_mesh(Mesh mesh) {
    scene.meshes.push_back(std::move(mesh));
    return static_cast<int>(scene.meshes.size()) - 1;
}

void Importer::protect(const fs::path& referrer, std::string_view name) {
    if (name.find("://") != std::string_view::npos) return;
    std::error_code ignored;
    if (const auto file = find_companion(referrer, name, {}))
        scene.inputs.insert(fs::canonical(*file, ignored));
}

}  // namespace lamplight
