#include "import/yaml/scene_file.hpp"

#include "import/yaml/fields.hpp"
#include "import/yaml/sections.hpp"

namespace lamplight::yaml {

Stated read_scene_file(Importer& importer, const std::filesystem::path& file) {
    const Document document{importer.decode(importer.read(file, limits::scene_file_bytes), file),
                            file.string()};
    // Before the keys, which a later version may change.
    if (const Value* version = document.root().find("version"); version != nullptr && number(*version) != 1) {
        version->fail("this program reads version 1 of the scene file; update it, or write version: 1");
    }
    const Fields fields{&document.root(),
                        "the scene",
                        {"version", "camera", "cameras", "image", "render", "background", "materials",
                         "objects", "lights", "animation", "sensors"}};

    // The quick sections come first, so that a slip in one is reported before any model is read.
    Stated stated;
    read_settings(importer.scene.settings, fields["image"], fields["render"]);
    read_animation(importer, fields["animation"]);
    read_sensors(importer.scene, fields["sensors"]);
    read_lights(importer, fields["lights"]);
    read_background(importer, fields["background"], stated);
    read_objects(importer, fields["objects"], read_materials(importer, fields["materials"]));
    read_cameras(importer, fields["camera"], fields["cameras"], stated);
    return stated;
}

}  // namespace lamplight::yaml
