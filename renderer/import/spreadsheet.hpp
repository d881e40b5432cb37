/// Rows of cells, as spreadsheets and people write them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lamplight {

/// RFC 4180 within one line. The separator ' ' stands for any run of blanks. Cells are trimmed, and empty
/// ones at the end are left out. Nothing if a quote is not closed.
std::optional<std::vector<std::string>> split_cells(std::string_view line, char separator);

/// What a number shows of the decimal mark that its writer uses.
enum class DecimalMark { unknown, point, comma };

/// Unknown for a whole number, for one of several marks, and for one like "1,250", whose mark may part
/// thousands.
DecimalMark decimal_mark_of(std::string_view cell);

}  // namespace lamplight
