#include <functional>

#include <CLI/CLI.hpp>
#include <fmt/core.h>

#include "core/atomic_file.hpp"
#include "core/error.hpp"
#include "generators.hpp"
#include "glb_writer.hpp"
#include "import/paths.hpp"

namespace lamplight::scenes {
namespace {

int run(int argc, char** argv) {
    double scale = 1;
    const std::map<std::string, std::function<void(SceneBuilder&)>> generators{
        {"block", build_block},
        {"gallery", build_gallery},
        {"residential", build_residential},
        {"town", [&](SceneBuilder& builder) { build_town(builder, scale); }},
        {"field", [&](SceneBuilder& builder) { build_field(builder, scale); }},
        {"street", build_street}};
    std::string name;
    std::string output;
    std::uint32_t seed = 1;

    CLI::App app{"Writes one of Lamplight's example scenes as a self-contained GLB file.",
                 "lamplight-scenes"};
    app.set_version_flag("--version", "lamplight-scenes " LAMPLIGHT_VERSION);
    app.add_option("SCENE", name, "The scene")->required()->check(CLI::IsMember(generators));
    app.add_option("-o,--output", output, "The .glb file to write")->required();
    const CLI::Option* scaled =
        app.add_option("--scale", scale, "For town and field: multiplies the area and the 500 lamps");
    app.add_option("--seed", seed, "Varies the details");
    app.footer("Example: lamplight-scenes residential -o scenes/residential.glb");
    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? 0 : 2;
    }
    if (*scaled && name != "town" && name != "field")
        throw InputError{"--scale: only town and field have a scale; remove it"};
    if (!(scale >= 0.01 && scale <= 400))
        throw InputError{"--scale: out of range; give a number from 0.01 to 400"};
    if (extension_of(output) != ".glb")
        throw InputError{output + ": the output is a GLB file; end its name in .glb"};

    prepare_output(output);
    SceneBuilder builder{seed};
    generators.at(name)(builder);
    write_atomically(output, encode_glb(builder.scene));
    return 0;
}

}  // namespace
}  // namespace lamplight::scenes

int main(int argc, char** argv) {
    try {
        return lamplight::scenes::run(argc, argv);
    } catch (const std::exception& error) {
        fmt::print(stderr, "error: {}\n", error.what());
        return dynamic_cast<const lamplight::InputError*>(&error) != nullptr ? 2 : 1;
    }
}
