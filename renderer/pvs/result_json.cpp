#include <fmt/format.h>
#include <fmt/ranges.h>

#include "pvs/result.hpp"
#include "report/json_text.hpp"

namespace lamplight::pvs {
namespace {

std::string text_of(const Object& object) {
    if (object.id.is_number) return object.id.text;
    return Json(object.id.text).dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string text_of(const Cell& cell) {
    return fmt::format(R"({{{}"bounds": [{}], "visible": [{}]}})",
                       cell.frame ? fmt::format(R"("frame": {}, )", *cell.frame) : "",
                       fmt::join(cell.bounds, ","), fmt::join(cell.visible, ","));
}

std::string text_of(const visibility::Section& section) {
    return fmt::format(R"({{"cells": [{}], "neighbours": [{}], "visible": [{}]}})",
                       fmt::join(section.cells, ","), fmt::join(section.neighbours, ","),
                       fmt::join(section.visible, ","));
}

/// Written as text, since a city's sets hold millions of indices.
template <typename Item>
void append_list(std::string& text, std::string_view name, const std::vector<Item>& items) {
    text += fmt::format(",\n \"{}\": [", name);
    for (const Item& item : items)
        text.append(&item == items.data() ? "\n  " : ",\n  ").append(text_of(item));
    text += ']';
}

}  // namespace

std::string result_json(const Result& result) {
    std::string text = R"({"version": 1)";
    append_list(text, "objects", result.objects);
    append_list(text, "cells", result.cells);
    append_list(text, "sections", result.sections);
    text += "}\n";
    return text;
}

}  // namespace lamplight::pvs
