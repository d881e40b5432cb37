#pragma once

#include "import/importer.hpp"

namespace lamplight {

/// The materials of an OBJ file's libraries. Only those in use join the scene and have their textures read.
class MaterialLibrary {
public:
    explicit MaterialLibrary(Importer& importer) : importer_{importer} {}

    void read(const std::filesystem::path& file);
    /// An index into the scene's materials, or nothing if no library has the name.
    std::optional<int> use(const std::string& name);

    struct Map {
        std::string name;
        std::string place;
        Texture texture;
        float bump_scale = 1;
    };
    /// A material in MTL's own terms.
    struct Entry {
        std::filesystem::path file;
        float blender_gloss = 0;              ///< If Blender wrote it, the Ns of a mirror; otherwise 0.
        std::map<std::string, Color> values;  ///< By keyword in lower case; a single number is grey.
        std::map<std::string, Map> maps;
        std::optional<int> index;
    };

private:
    Texture load(const Entry& entry, const std::string& keyword, bool srgb);
    void add_textures(const Entry& entry, Material& material);

    Importer& importer_;
    std::set<std::filesystem::path> files_;
    std::map<std::string, Entry> entries_;
};

/// Reads a texture that an OBJ or PLY file names. One that is missing, or of an unknown format, gets a
/// warning and the index -1.
int add_companion_image(Importer& importer, const std::filesystem::path& referrer, std::string_view name,
                        const std::string& place);

}  // namespace lamplight
