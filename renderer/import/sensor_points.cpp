#include "import/sensor_points.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "core/limits.hpp"
#include "import/spreadsheet.hpp"
#include "import/text.hpp"

namespace lamplight {
namespace {

using Cells = std::vector<std::string>;

/// In the order in which they are tried: a comma may also be a decimal mark, and a blank may follow any.
constexpr std::array cell_separators{';', '\t', ',', ' '};
constexpr std::array<std::string_view, 6> point_columns{"x", "y", "z", "nx", "ny", "nz"};

struct PointRow {
    int line;
    std::string_view text;
};

/// A spreadsheet writes these for a formula that has failed, and they begin like a comment.
bool is_failed_formula(std::string_view text) {
    return std::ranges::any_of(std::array{"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"},
                               [&](const char* failure) { return text.starts_with(failure); });
}

bool is_summary(std::string_view name) {
    return std::ranges::count(std::array{"total", "totals", "sum", "mean", "average"}, lower_case(name)) > 0;
}

std::vector<PointRow> rows_with_content(std::string_view text) {
    std::vector<PointRow> rows;
    for (int line = 1; !text.empty(); ++line) {
        const std::string_view row = text.substr(0, text.find('\n'));
        text.remove_prefix(std::min(row.size() + 1, text.size()));
        const bool is_remark = (trim(row).starts_with('#') && !is_failed_formula(trim(row))) ||
                               (rows.empty() && row.starts_with("sep="));
        if (!is_remark && row.find_first_not_of(" \t,;\"") != std::string_view::npos)
            rows.push_back({line, row});
    }
    return rows;
}

/// A heading such as "Normal X (m)", as "nx" and "m".
std::pair<std::string, std::string> name_and_unit(std::string_view heading) {
    std::string name = lower_case(heading);
    std::erase_if(name, [](char c) { return std::string_view{" _-.)]"}.find(c) != std::string_view::npos; });
    if (name.starts_with("normal")) name.replace(0, std::size("normal") - 1, "n");
    const std::size_t bracket = name.find_first_of("([");
    if (bracket == std::string::npos) return {name, ""};
    return {name.substr(0, bracket), name.substr(bracket + 1)};
}

class PointReader {
public:
    PointReader(std::string_view text, const std::string& file)
        : file_{file}, rows_{rows_with_content(text)} {}

    std::vector<Sensor> read() {
        if (!take_header() && !rows_.empty()) guess_separator(rows_.front());
        if (rows_.size() > limits::sensors)
            fail(rows_[limits::sensors],
                 fmt::format("there are over {} points; split the list", limits::sensors));
        decimal_comma_ = shows_decimal_comma();
        std::vector<Sensor> sensors;
        sensors.reserve(rows_.size());
        for (const PointRow& row : rows_) sensors.push_back(read_point(row, sensors.size() + 1));
        return sensors;
    }

private:
    /// What stands above it is a title.
    bool take_header() {
        for (auto row = rows_.begin(); row != rows_.end(); ++row) {
            if (row->text.find_first_of("xX") == std::string_view::npos) {
                if (is_point(*row)) return false;
                continue;
            }
            for (const char separator : cell_separators) {
                if (!read_header(*row, split_cells(row->text, separator).value_or(Cells{}))) continue;
                separator_ = separator;
                rows_.erase(rows_.begin(), row + 1);
                return true;
            }
        }
        return false;
    }

    static bool is_point(const PointRow& row) {
        return row.text.find_first_not_of("0123456789+-.eE \t,;\"") == std::string_view::npos &&
               std::ranges::any_of(cell_separators,
                                   [&](char separator) { return has_six_cells(row, separator); });
    }

    static bool has_six_cells(const PointRow& row, char separator) {
        return split_cells(row.text, separator).value_or(Cells{}).size() == point_columns.size();
    }

    bool read_header(const PointRow& row, const Cells& headings) {
        Cells names;
        for (const std::string& heading : headings) names.push_back(name_and_unit(heading).first);
        const auto count = [&](std::string_view name) { return std::ranges::count(names, name); };
        if (count("x") == 0 || count("y") == 0 || count("z") == 0) return false;
        for (std::size_t i = 0; i < columns_.size(); ++i) {
            if (count(point_columns[i]) != 1) {
                fail(row,
                     fmt::format("the header has {} column {}; give it one each of x, y, z, nx, ny and nz",
                                 count(point_columns[i]) == 0 ? "no" : "more than one",
                                 quote(point_columns[i])));
            }
            columns_[i] = std::ranges::find(names, point_columns[i]) - names.begin();
            if (const std::string unit = name_and_unit(headings[columns_[i]]).second;
                !unit.empty() && unit != "m")
                fail(row,
                     quote(headings[columns_[i]]) + " is not in metres; convert the column, and its heading");
        }
        if (count("name") > 0) name_column_ = std::ranges::find(names, "name") - names.begin();
        width_ = headings.size();
        return true;
    }

    /// Without a header no cell is empty or holds a blank, so tabs are blanks like any other.
    void guess_separator(const PointRow& row) {
        const PointRow bare{row.line, row.text.substr(0, row.text.find('#'))};
        if (bare.text.find(';') != std::string_view::npos) {
            separator_ = ';';
        } else if (bare.text.find(',') != std::string_view::npos &&
                   (has_six_cells(bare, ',') || !has_six_cells(bare, ' '))) {
            separator_ = ',';
        }
    }

    Cells cells_of(const PointRow& row) const {
        std::string_view text = row.text;
        // A comment may follow the numbers, but "1.#INF" is how old Windows programs print infinity.
        if (const std::size_t sign = text.find('#'); !name_column_ && sign != std::string_view::npos &&
                                                     !is_failed_formula(text.substr(sign)) &&
                                                     !text.substr(0, sign).ends_with('.'))
            text = text.substr(0, sign);
        std::optional<Cells> cells = split_cells(text, separator_);
        if (!cells) fail(row, "a quote is not closed; keep each point on one line");
        if (cells->size() > width_ || cells->size() <= std::ranges::max(columns_)) {
            const bool parted = cells->size() > width_ && separator_ == ',';
            fail(row, fmt::format("expected {}, not {}; {}",
                                  width_ == columns_.size() ? "six numbers" : fmt::format("{} cells", width_),
                                  cells->size(),
                                  parted ? "between commas, write decimal points and no thousands separators"
                                         : "write x y z nx ny nz"));
        }
        return std::move(*cells);
    }

    bool shows_decimal_comma() const {
        return std::ranges::any_of(rows_, [&](const PointRow& row) {
            const Cells cells = cells_of(row);
            return std::ranges::any_of(
                columns_, [&](std::size_t i) { return decimal_mark_of(cells[i]) == DecimalMark::comma; });
        });
    }

    double number(const PointRow& row, const std::string& cell) const {
        const bool has_comma = cell.find(',') != std::string::npos;
        if (decimal_comma_ ? cell.find('.') != std::string::npos : has_comma) {
            fail(row,
                 fmt::format("the {} in {} may part thousands or decimals; write every number with a decimal "
                             "point, and no thousands separator",
                             decimal_comma_ ? "point" : "comma", quote(cell)));
        }
        std::string pointed = cell;
        std::ranges::replace(pointed, ',', '.');
        const std::optional<double> value = parse_number(pointed);
        if (!value) fail(row, why_not_a_number(cell));
        if (std::abs(*value) > limits::magnitude)
            fail(row, fmt::format("{} is beyond the limit of {:g}; give metres", *value, limits::magnitude));
        return *value;
    }

    Sensor read_point(const PointRow& row, std::size_t ordinal) const {
        const Cells cells = cells_of(row);
        const auto at = [&](std::size_t i) { return number(row, cells[columns_[i]]); };
        const dvec3 position{at(0), at(1), at(2)};
        const dvec3 normal{at(3), at(4), at(5)};
        if (!(glm::length(normal) > 0)) fail(row, "a normal cannot be zero; write one such as 0 1 0");
        const bool named = name_column_ && *name_column_ < cells.size() && !cells[*name_column_].empty();
        if (named && &row == &rows_.back() && ordinal > 1 && is_summary(cells[*name_column_]))
            fail(row, quote(cells[*name_column_]) +
                          " looks like a summary of the rows above; remove the row, or rename the point");
        return {.name = named ? cells[*name_column_] : std::to_string(ordinal),
                .first = position,
                .normal = glm::normalize(normal)};
    }

    [[noreturn]] void fail(const PointRow& row, const std::string& cause_and_mend) const {
        throw InputError{fmt::format("{}:{}: {}", file_, row.line, cause_and_mend)};
    }

    const std::string& file_;
    std::vector<PointRow> rows_;
    char separator_ = ' ';
    std::array<std::size_t, 6> columns_{0, 1, 2, 3, 4, 5};
    std::optional<std::size_t> name_column_;
    std::size_t width_ = 6;
    bool decimal_comma_ = false;
};

}  // namespace

std::vector<Sensor> read_sensor_points(std::string bytes, const std::string& file, const Log& log) {
    const std::string text = decode_text(std::move(bytes), file, log);
    return PointReader{text, file}.read();
}

}  // namespace lamplight
