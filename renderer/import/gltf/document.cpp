#include "import/gltf/document.hpp"

#include <charconv>
#include <cstring>

#include <fmt/core.h>

#include "import/gltf/meshopt.hpp"
#include "import/paths.hpp"
#include "import/text.hpp"

namespace lamplight::gltf {
namespace {

using namespace std::string_view_literals;

struct Chunks {
    std::string_view json;
    std::optional<std::string_view> binary;
};

Chunks split_glb(std::string_view bytes, const Value& root) {
    const auto word = [&](std::size_t offset) {
        if (offset + 4 > bytes.size()) root.fail("the file is cut off", "copy or export it again");
        std::uint32_t value = 0;
        std::memcpy(&value, &bytes[offset], sizeof value);
        return value;
    };
    if (word(4) != 2) root.fail(fmt::format("this is GLB version {}", word(4)), "export it as glTF 2.0");
    if (word(8) > bytes.size()) {
        root.fail(fmt::format("the file is cut off at {} of {} bytes", bytes.size(), word(8)),
                  "copy it again");
    }
    bytes = bytes.substr(0, word(8));

    Chunks chunks;
    for (std::size_t offset = 12; offset + 8 <= bytes.size(); offset += 8 + std::size_t{word(offset)}) {
        const std::string_view type = bytes.substr(offset + 4, 4);
        const std::string_view data = bytes.substr(offset + 8, word(offset));
        if (data.size() < word(offset)) root.fail("a chunk runs past the end of the file");
        // Some exporters pad with zeros instead of spaces.
        if (type == "JSON" && chunks.json.empty())
            chunks.json = data.substr(0, data.find_last_not_of('\0') + 1);
        if (type == "BIN\0"sv && !chunks.binary) chunks.binary = data;
    }
    return chunks;
}

std::optional<std::string> decode_base64(std::string_view text) {
    constexpr auto digits = [] {
        constexpr std::string_view alphabet =
            "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
        std::array<int, 256> table{};
        table.fill(-1);
        for (int i = 0; i < 64; ++i) table[static_cast<unsigned char>(alphabet[i])] = i;
        return table;
    }();
    std::string bytes;
    std::uint32_t bits = 0;
    int count = 0;
    for (const char c : text.substr(0, text.find('='))) {
        const int digit = digits[static_cast<unsigned char>(c)];
        if (digit < 0) return std::nullopt;
        bits = bits << 6 | digit;
        count += 6;
        if (count < 8) continue;
        count -= 8;
        bytes.push_back(static_cast<char>(bits >> count));
    }
    return bytes;
}

}  // namespace

Value Value::absent(std::string_view mark, std::string_view step) const {
    Value value = *this;
    value.json_ = nullptr;
    value.rest_of_path_.append(mark).append(step);
    return value;
}

Value Value::operator[](std::string_view key) const {
    if (json_ != nullptr && !is(Kind::object)) fail("expected an object");
    const JsonTree::Item* member = json_ != nullptr ? json_->member(key) : nullptr;
    return member != nullptr && member->kind != Kind::null ? Value{member, *file_} : absent(".", key);
}

std::size_t Value::size() const {
    if (json_ == nullptr) return 0;
    if (!is(Kind::array)) fail("expected an array");
    return json_->children.size();
}

Value Value::at(std::size_t index) const {
    return index < size() ? Value{&json_->children[index], *file_} : absent("[", std::to_string(index) + "]");
}

std::vector<Value> Value::items() const {
    std::vector<Value> items;
    items.reserve(size());
    for (std::size_t i = 0; i < size(); ++i) items.push_back(at(i));
    return items;
}

std::vector<std::string> Value::keys() const {
    std::vector<std::string> keys;
    if (!is(Kind::object)) return keys;
    for (const JsonTree::Item& member : json_->children) keys.emplace_back(member.key);
    return keys;
}

double Value::number(std::optional<double> fallback) const {
    if (json_ == nullptr && fallback) return *fallback;
    if (!is(Kind::number)) fail("expected a number");
    const double value = json_->number;
    if (std::abs(value) > limits::magnitude)
        fail(fmt::format("{} is beyond the limit of {:g}", value, limits::magnitude));
    return value;
}

std::uint64_t Value::integer(std::optional<std::uint64_t> fallback) const {
    if (json_ == nullptr && fallback) return *fallback;
    const double value = number();
    if (value < 0 || value != std::floor(value)) fail(fmt::format("{} is not a count or an index", value));
    return static_cast<std::uint64_t>(value);
}

std::string Value::text(const std::optional<std::string>& fallback) const {
    if (json_ == nullptr && fallback) return *fallback;
    if (!is(Kind::text)) fail("expected a string");
    return std::string{json_->text};
}

bool Value::flag(bool fallback) const {
    if (json_ != nullptr && !is(Kind::flag)) fail("expected true or false");
    return json_ != nullptr ? json_->number != 0 : fallback;
}

dvec4 Value::vector(int count, dvec4 fallback) const {
    if (json_ == nullptr) return fallback;
    if (size() != static_cast<std::size_t>(count)) fail(fmt::format("expected {} numbers", count));
    for (int i = 0; i < count; ++i) fallback[i] = at(i).number();
    return fallback;
}

std::size_t Value::index_into(const Value& list) const {
    const std::uint64_t index = integer();
    if (index >= list.size())
        fail(fmt::format("index {} is past the {} {}", index, list.size(), list.path()));
    return index;
}

std::string Value::path() const {
    std::string path = nearest_ != nullptr ? nearest_->path() : "";
    path.append(rest_of_path_, path.empty() && rest_of_path_.starts_with('.') ? 1 : 0);
    return path;
}

std::string Value::place() const {
    const std::string within = path();
    return within.empty() ? *file_ : *file_ + ": " + within;
}

void Value::fail(const std::string& cause, const std::string& mend) const {
    throw InputError{fmt::format("{}: {}; {}", place(), cause, mend)};
}

Document::Document(Importer& importer, const std::filesystem::path& file)
    : importer_{importer}, file_{file.string()}, bytes_{importer.read(file)} {
    Chunks chunks;
    if (bytes_.starts_with("glTF")) {
        chunks = split_glb(bytes_, root());
    } else if (extension_of(file) == ".glb" && !trim(bytes_).starts_with('{')) {
        root().fail("this is not a GLB file");
    } else {
        bytes_ = importer.decode(std::move(bytes_), file);
        chunks.json = bytes_;
    }
    binary_chunk_ = chunks.binary;
    try {
        json_.emplace(chunks.json);
    } catch (const InputError& cause) {
        root().fail(cause.what());
    }
}

Value Document::item(std::string_view list, const Value& index) const {
    const Value items = root()[list];
    return items.at(index.index_into(items));
}

std::string_view Document::view(const Value& index) {
    const Value view = item("bufferViews", index);
    const Value compressed = view.extension("EXT_meshopt_compression");
    if (!compressed) return bytes_of(view);
    const auto [entry, fresh] = decoded_views_.try_emplace(index.integer());
    if (fresh) entry->second = decode_meshopt(importer_, compressed, bytes_of(compressed));
    return entry->second;
}

std::string_view Document::bytes_of(const Value& view) {
    const std::string_view bytes = buffer(view["buffer"]);
    const std::uint64_t offset = view["byteOffset"].integer(0);
    const std::uint64_t length = view["byteLength"].integer();
    if (offset + length > bytes.size()) {
        view.fail(fmt::format("it ends at byte {} of a buffer of {}", offset + length, bytes.size()));
    }
    return bytes.substr(offset, length);
}

std::string_view Document::buffer(const Value& index) {
    const Value buffer = item("buffers", index);
    const Value uri = buffer["uri"];
    const std::size_t number = index.integer();
    const bool in_glb = !uri && number == 0 && binary_chunk_;
    if (!in_glb && !buffers_.contains(number)) {
        auto data = embedded_data(uri);
        buffers_[number] = data ? std::move(*data)
                                : importer_.read(require_file(file_, uri_to_path(uri.text()), uri.place()));
    }
    const std::string_view bytes = in_glb ? *binary_chunk_ : buffers_[number];
    const std::uint64_t length = buffer["byteLength"].integer();
    if (bytes.size() < length) {
        buffer.fail(fmt::format("the data is cut off at {} of {} bytes", bytes.size(), length),
                    "copy it again");
    }
    return bytes.substr(0, length);
}

std::optional<std::string> embedded_data(const Value& uri) {
    const std::string text = uri.text();
    if (!text.starts_with("data:")) return std::nullopt;
    constexpr std::string_view marker = ";base64,";
    const std::size_t start = text.find(marker);
    if (start != std::string::npos) {
        if (auto bytes = decode_base64(std::string_view{text}.substr(start + marker.size()))) return bytes;
    }
    uri.fail("the embedded data is not valid base64");
}

std::string uri_to_path(std::string_view uri) {
    std::string path;
    for (std::size_t i = 0; i < uri.size(); ++i) {
        auto c = static_cast<unsigned char>(uri[i]);
        if (c == '%' && i + 2 < uri.size()) {
            const char* digits = &uri[i + 1];
            unsigned char code = 0;
            if (std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2) {
                c = code;
                i += 2;
            }
        }
        path.push_back(static_cast<char>(c));
    }
    return path;
}

}  // namespace lamplight::gltf
