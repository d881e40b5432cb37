#pragma once

#include <map>
#include <span>

#include "import/gltf/json_tree.hpp"
#include "import/importer.hpp"

// The JSON is read directly, not through tinygltf 2.7, which refuses Draco and sparse index accessors,
// drops values of the wrong type in silence, and cannot say where in a file a fault lies.
namespace lamplight::gltf {

/// A value of the document, present or not, that knows its place for messages. Every access is checked.
class Value {
public:
    Value(const JsonTree::Item* json, const std::string& file) : json_{json}, nearest_{json}, file_{&file} {}

    explicit operator bool() const { return json_ != nullptr; }
    Value operator[](std::string_view key) const;
    Value extension(std::string_view name) const { return (*this)["extensions"][name]; }

    /// Of an array; an absent one is empty.
    std::size_t size() const;
    Value at(std::size_t index) const;
    std::vector<Value> items() const;
    /// Of an object.
    std::vector<std::string> keys() const;

    // A getter without a fallback insists on the value.
    double number(std::optional<double> fallback = {}) const;
    std::uint64_t integer(std::optional<std::uint64_t> fallback = {}) const;
    std::string text(const std::optional<std::string>& fallback = {}) const;
    bool flag(bool fallback = false) const;
    /// An array of `count` numbers, which replace the first components of `fallback`.
    dvec4 vector(int count, dvec4 fallback) const;
    /// This value as an index into `list`.
    std::size_t index_into(const Value& list) const;

    std::string path() const;
    std::string place() const;
    [[noreturn]] void fail(const std::string& cause,
                           const std::string& mend = "export the model again") const;

private:
    using Kind = JsonTree::Item::Kind;

    bool is(Kind kind) const { return json_ != nullptr && json_->kind == kind; }
    Value absent(std::string_view mark, std::string_view step) const;

    const JsonTree::Item* json_;
    const JsonTree::Item* nearest_;  ///< Itself, or else its nearest ancestor that is present.
    std::string rest_of_path_;       ///< From there.
    const std::string* file_;
};

/// A .gltf or .glb file and its buffers, which are read when first needed.
class Document {
public:
    Document(Importer& importer, const std::filesystem::path& file);

    Importer& importer() const { return importer_; }
    const std::string& file() const { return file_; }
    Value root() const { return {json_ ? &json_->root() : nullptr, file_}; }
    Value operator[](std::string_view key) const { return root()[key]; }
    /// The item of the top-level `list` that `index` refers to.
    Value item(std::string_view list, const Value& index) const;

    /// The bytes of the buffer view that `index` refers to.
    std::string_view view(const Value& index);

private:
    std::string_view buffer(const Value& index);
    std::string_view bytes_of(const Value& view);

    Importer& importer_;
    std::string file_;
    std::string bytes_;
    std::optional<std::string_view> binary_chunk_;
    std::optional<JsonTree> json_;
    std::map<std::size_t, std::string> buffers_;
    std::map<std::size_t, std::string> decoded_views_;
};

/// The content of a "data:" URI; nothing for any other.
std::optional<std::string> embedded_data(const Value& uri);

/// Undoes percent-encoding.
std::string uri_to_path(std::string_view uri);

}  // namespace lamplight::gltf
