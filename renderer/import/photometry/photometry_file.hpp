#pragma once

#include <filesystem>
#include <memory>

#include "import/importer.hpp"

namespace lamplight {

/// Reads an IES LM-63 file, or a EULUMDAT one if its name ends in .ldt. If `mirrored`, C90 and C270 trade
/// places.
std::shared_ptr<const Photometry> read_photometry(Importer& importer, const std::filesystem::path& file,
                                                  bool mirrored);

namespace photometry {

/// Intensities as a file lists them, in candela.
struct Table {
    std::vector<float> vertical;
    std::map<float, std::vector<float>> planes;  ///< By degrees.

    /// Adds the mirror image of each plane, about the plane at `degrees`, where there is none yet.
    void mirror(float degrees);
};

Table read_ies(Importer& importer, std::string_view text, const std::filesystem::path& file);
Table read_eulumdat(std::string_view text, const std::string& file);

}  // namespace photometry
}  // namespace lamplight
