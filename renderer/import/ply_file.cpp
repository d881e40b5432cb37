#include "import/ply_file.hpp"

#include <fmt/core.h>

#include "import/text.hpp"

namespace lamplight {
namespace {

constexpr const char* cut_off =
    "the data ends before all that the header promises; the file is cut off, so copy it again";

Scalar read_type(Lines& lines) {
    // In the order of `Scalar`.
    constexpr std::array<std::pair<std::string_view, std::string_view>, 10> names{{{"char", "int8"},
                                                                                   {"uchar", "uint8"},
                                                                                   {"short", "int16"},
                                                                                   {"ushort", "uint16"},
                                                                                   {"int", "int32"},
                                                                                   {"uint", "uint32"},
                                                                                   {"long", "int64"},
                                                                                   {"ulong", "uint64"},
                                                                                   {"float", "float32"},
                                                                                   {"double", "float64"}}};
    const std::string word = lower_case(lines.word());
    for (std::size_t i = 0; i < names.size(); ++i) {
        if (word == names[i].first || word == names[i].second) return static_cast<Scalar>(i);
    }
    lines.fail("unknown property type " + quote(word) + "; use one such as uchar, int, float or double");
}

PlyFile::Property read_property(Lines& lines) {
    PlyFile::Property property;
    if (lower_case(lines.peek()) == "list") {
        lines.word();
        property.count_type = read_type(lines);
    }
    property.type = read_type(lines);
    property.name = lower_case(lines.word());
    return property;
}

std::optional<std::endian> read_format(Lines& lines) {
    const std::string format = lower_case(lines.word());
    if (format == "binary_little_endian") return std::endian::little;
    if (format == "binary_big_endian") return std::endian::big;
    if (format == "ascii") return std::nullopt;
    lines.fail("unknown format " + quote(format) + "; use ascii, binary_little_endian or binary_big_endian");
}

/// Where the data begins. The header's own line ends decide whether a carriage return may end its last line.
std::size_t header_size(std::string_view bytes) {
    for (const std::string_view last : {"\nend_header", "\rend_header"}) {
        const std::size_t found = bytes.find(last);
        if (found == std::string_view::npos) continue;
        const std::size_t end = bytes.find(last[0], found + 1);
        return end == std::string_view::npos ? bytes.size() : end + 1;
    }
    return bytes.size();
}

}  // namespace

std::optional<std::size_t> PlyFile::Element::find(std::initializer_list<std::string_view> names,
                                                  bool list) const {
    for (const std::string_view wanted : names) {
        for (std::size_t i = 0; i < properties.size(); ++i) {
            if (properties[i].name == wanted && properties[i].count_type.has_value() == list) return i;
        }
    }
    return std::nullopt;
}

PlyFile::PlyFile(Importer& importer, const std::filesystem::path& file)
    : file_{file.string()}, bytes_{importer.read(file)} {
    const std::size_t size = header_size(bytes_);
    // The header of a UTF-16 file is not found as bytes; it is then all of the file, which is text anyway.
    const std::string header = importer.decode(bytes_.substr(0, size), file);
    Lines lines{header, file_};
    read_header(lines);
    if (order_) {
        binary_ = std::string_view{bytes_}.substr(size);
    } else {
        bytes_ = size == bytes_.size() ? header.substr(header_size(header)) : bytes_.substr(size);
        std::replace(bytes_.begin(), bytes_.end(), '\r', bytes_.find('\n') == std::string::npos ? '\n' : ' ');
        text_.emplace(bytes_, file_, lines.line_number());
    }
    for (const Element& element : elements_) {
        if (element.count * element.properties.size() > bytes_.size()) fail(cut_off);
    }
}

void PlyFile::read_header(Lines& lines) {
    if (!lines.next() || lower_case(lines.word()) != "ply") {
        throw InputError{file_ +
                         R"(: this is not a PLY file, which begins with "ply"; export the model again)"};
    }
    constexpr std::size_t most_properties = 4096;
    while (lines.next()) {
        const std::string keyword = lower_case(lines.word());
        if (keyword == "end_header") return;
        if (keyword == "element" || keyword == "property") lines.refuse_no_break_space();
        if (keyword == "format") {
            order_ = read_format(lines);
        } else if (keyword == "element") {
            const std::string name = lower_case(lines.word());
            const double count = lines.number();
            lines.refuse_further_number();
            if (count < 0 || count != std::floor(count))
                lines.fail("this is not a count; export the model again");
            elements_.push_back({name, static_cast<std::uint64_t>(count)});
        } else if (keyword == "property") {
            if (elements_.empty() || elements_.back().properties.size() == most_properties) {
                lines.fail(fmt::format(
                    "a property must be one of at most {} after an element; export the model again",
                    most_properties));
            }
            elements_.back().properties.push_back(read_property(lines));
        } else if (keyword == "comment" && lower_case(lines.word()) == "texturefile") {
            textures_.emplace_back(lines.rest());
        } else if (std::ranges::any_of(keyword, [](unsigned char c) { return c < ' '; })) {
            // Exporters write lines of their own, but this may be a damaged one that matters.
            lines.fail("the line begins with a control character; export the model again");
        }
    }
    lines.fail("the header has no end_header; the file is cut off, so copy it again");
}

void PlyFile::read(const Element& element, Row& row) {
    row.resize(element.properties.size());
    for (std::size_t i = 0; i < row.size(); ++i) {
        const Property& property = element.properties[i];
        const double count = property.count_type ? read(*property.count_type) : 1;
        if (!(count >= 0 && count <= static_cast<double>(bytes_.size())) || count != std::floor(count)) {
            fail(fmt::format("a list cannot have {} values; export the model again", count));
        }
        row[i].clear();
        while (row[i].size() < static_cast<std::size_t>(count)) row[i].push_back(read(property.type));
    }
    // DOS ended files with Ctrl-Z, and some exporters end them with a zero byte.
    if (text_ && !text_->peek().empty() && static_cast<unsigned char>(text_->peek()[0]) >= ' ')
        fail("the line holds more values than the header declares; export the model again");
}

double PlyFile::read(Scalar type) {
    if (text_) {
        if (text_->peek().empty() && !text_->next()) fail(cut_off);
        return text_->number_or_nan();
    }
    if (binary_.size() < size_of(type)) fail(cut_off);
    const double value = read_scalar(binary_.data(), type, *order_);
    binary_.remove_prefix(size_of(type));
    return value;
}

void PlyFile::fail(const std::string& cause_and_mend) const {
    if (text_) text_->fail(cause_and_mend);
    throw InputError{
        fmt::format("{}: at byte {}: {}", file_, bytes_.size() - binary_.size(), cause_and_mend)};
}

}  // namespace lamplight
