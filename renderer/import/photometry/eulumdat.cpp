#include <algorithm>
#include <array>

#include "import/photometry/numbers.hpp"
#include "import/photometry/photometry_file.hpp"
#include "import/text.hpp"

namespace lamplight::photometry {
namespace {

enum class Symmetry { none, axial, c0_c180, c90_c270, both };

/// The header has one value a line, and its texts may be blank.
class Header {
public:
    Header(std::string_view text, const std::string& file) : rest_{text}, file_{file} {}

    void skip(std::size_t lines) {
        while (lines-- > 0) line();
    }
    Numbers number() {
        const std::string_view text = line();
        if (trim(text).empty()) fail("a number is missing here; check the file");
        // A unit may follow the number.
        Lines words{text, file_, lines_read_ - 1};
        words.next();
        words.word();
        words.refuse_further_number();
        return Numbers{Lines{text, file_, lines_read_ - 1}};
    }
    Numbers rest() const { return Numbers{Lines{rest_, file_, lines_read_}}; }

    [[noreturn]] void fail(const std::string& cause_and_mend) const {
        throw InputError{fmt::format("{}:{}: {}", file_, lines_read_, cause_and_mend)};
    }

private:
    std::string_view line() {
        if (rest_.empty()) fail(cut_off);
        const std::string_view text = rest_.substr(0, rest_.find('\n'));
        rest_.remove_prefix(std::min(text.size() + 1, rest_.size()));
        ++lines_read_;
        return text;
    }

    std::string_view rest_;
    const std::string& file_;
    int lines_read_ = 0;
};

}  // namespace

Table read_eulumdat(std::string_view text, const std::string& file) {
    // Many makers write decimal commas.
    std::string plain{text.substr(0, text.find('\x1A'))};
    std::ranges::replace(plain, ',', '.');
    Header header{plain, file};
    header.skip(2);  // The maker, and the kind of source.
    const float code = header.number().next();
    if (code < 0 || code > 4 || code != std::floor(code))
        header.fail(fmt::format("{} is no symmetry; it must be 0 to 4", code));
    const auto symmetry = static_cast<Symmetry>(static_cast<int>(code));
    const std::size_t planes = header.number().count("C-planes", 1);
    const bool halved = symmetry == Symmetry::c0_c180;
    if (symmetry > Symmetry::axial && planes % (halved ? 2 : 4) != 0)
        header.fail(fmt::format("{} C-planes do not suit symmetry {}; check the file", planes, code));
    header.skip(1);
    const std::size_t rows = header.number().count("angles in a plane", 2);
    header.skip(17);  // Names, sizes and efficiencies.
    const float conversion = header.number().next();
    header.skip(1);
    const std::size_t lamp_sets = header.number().count("sets of lamps", 1);
    // Further sets are alternatives to the first.
    header.skip(2);
    const float lumens = header.number().next();
    header.skip(3 + 6 * (lamp_sets - 1) + 10);

    Numbers numbers = header.rest();
    numbers.check_size(rows, planes);
    const std::vector<float> angles = numbers.angles(planes, 0, 360);
    Table table{numbers.angles(rows, 0, 180)};
    const std::array stored{planes, std::size_t{1}, planes / 2 + 1, planes / 2 + 1, planes / 4 + 1};
    for (std::size_t i = 0; i < stored.at(static_cast<std::size_t>(symmetry)); ++i) {
        // That half begins at C270, and runs through C0.
        const std::size_t plane = symmetry == Symmetry::c90_c270 ? (3 * planes / 4 + i) % planes : i;
        // The values are for 1000 lumens.
        table.planes[angles[plane]] = numbers.list(rows, (conversion > 0 ? conversion : 1) * lumens / 1000);
    }
    numbers.expect_end();
    if (symmetry == Symmetry::c90_c270 || symmetry == Symmetry::both) table.mirror(90);
    if (halved || symmetry == Symmetry::both) table.mirror(0);
    return table;
}

}  // namespace lamplight::photometry
