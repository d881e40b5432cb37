#pragma once

#include <optional>

#include "import/importer.hpp"
#include "import/lines.hpp"
#include "import/scalar.hpp"

namespace lamplight {

/// The syntax of a PLY file: its header, and the rows of numbers that follow.
class PlyFile {
public:
    struct Property {
        std::string name;  ///< In lower case.
        Scalar type = Scalar::float32;
        std::optional<Scalar> count_type;  ///< Set for a list.
    };
    struct Element {
        std::string name;
        std::uint64_t count = 0;
        std::vector<Property> properties;

        /// The first property that has one of the names and is, or is not, a list.
        std::optional<std::size_t> find(std::initializer_list<std::string_view> names,
                                        bool list = false) const;
    };
    /// The values of each property: one, or a list's.
    using Row = std::vector<std::vector<double>>;

    PlyFile(Importer& importer, const std::filesystem::path& file);

    const std::vector<Element>& elements() const { return elements_; }
    /// The images that "comment TextureFile" lines name.
    const std::vector<std::string>& textures() const { return textures_; }

    /// Reads the next row, which must be one of `element`'s.
    void read(const Element& element, Row& row);
    [[noreturn]] void fail(const std::string& cause_and_mend) const;

private:
    void read_header(Lines& lines);
    double read(Scalar type);

    std::string file_;
    std::string bytes_;
    std::vector<Element> elements_;
    std::vector<std::string> textures_;
    std::optional<std::endian> order_;  ///< Unset for text.
    std::string_view binary_;           ///< What is left to read,
    std::optional<Lines> text_;         ///< or this.
};

}  // namespace lamplight
