#include "import/spreadsheet.hpp"

#include "import/text.hpp"

namespace lamplight {

std::optional<std::vector<std::string>> split_cells(std::string_view line, char separator) {
    std::vector<std::string> cells(1);
    bool quoted = false;
    for (std::size_t i = 0; i < line.size(); ++i) {
        const char c = line[i];
        std::string& cell = cells.back();
        if (c == '"' && quoted && line.substr(i + 1).starts_with('"')) {
            cell += line[i++];
        } else if (c == '"' && (quoted || trim(cell).empty())) {
            quoted = !quoted;
        } else if (quoted || (c != separator && (separator != ' ' || c != '\t'))) {
            cell += c;
        } else if (separator != ' ' || !cell.empty()) {
            cells.emplace_back();
        }
    }
    if (quoted) return std::nullopt;
    for (std::string& cell : cells) cell = std::string{trim(cell)};
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
    return cells;
}

DecimalMark decimal_mark_of(std::string_view cell) {
    if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
    const std::size_t mark = cell.find_first_of(".,");
    if (mark == std::string_view::npos || mark != cell.find_last_of(".,")) return DecimalMark::unknown;
    const bool may_part_thousands = mark >= 1 && mark <= 3 && cell[0] != '0' && cell.size() == mark + 4 &&
                                    cell.find_first_not_of("0123456789", mark + 1) == std::string_view::npos;
    if (may_part_thousands) return DecimalMark::unknown;
    return cell[mark] == '.' ? DecimalMark::point : DecimalMark::comma;
}

}  // namespace lamplight
