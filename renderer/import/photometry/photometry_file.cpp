#include "import/photometry/photometry_file.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "import/paths.hpp"
#include "import/text.hpp"

namespace lamplight {

void photometry::Table::mirror(float degrees) {
    for (const auto& [angle, values] : std::map{planes})
        planes.try_emplace(std::fmod(2 * degrees - angle + 720, 360.0F), values);
}

std::shared_ptr<const Photometry> read_photometry(Importer& importer, const std::filesystem::path& file,
                                                  bool mirrored) {
    // Makers write their names in any code page, and nothing is made of them.
    const std::string text =
        decode_text(importer.read(file, limits::profile_bytes), file.string(), ignore_log);
    photometry::Table table = extension_of(file) == ".ldt" ? photometry::read_eulumdat(text, file.string())
                                                           : photometry::read_ies(importer, text, file);

    if (mirrored) {
        for (auto& [angle, values] : std::exchange(table.planes, {}))
            table.planes[360 - angle] = std::move(values);
    }

    // The circle is closed on both sides, so that every angle has two neighbours.
    const auto [first_angle, first] = *table.planes.begin();
    const auto [last_angle, last] = *table.planes.rbegin();
    if (first_angle > 0) table.planes.try_emplace(last_angle - 360, last);
    if (last_angle < 360) table.planes.try_emplace(first_angle + 360, first);
    importer.reserve(table.planes.size() * table.vertical.size(), sizeof(float), file.string());

    Photometry result{.vertical = std::move(table.vertical)};
    for (const auto& [angle, values] : table.planes) {
        result.planes.push_back(angle);
        // A meter's noise can read below zero.
        for (const float value : values)
            result.values.push_back(std::clamp<float>(value, 0, limits::magnitude));
    }
    result.normalize();
    if (!(result.peak > 0))
        throw InputError{file.string() +
                         ": the luminaire is dark in every direction; check the file's multipliers"};
    return std::make_shared<const Photometry>(std::move(result));
}

}  // namespace lamplight
