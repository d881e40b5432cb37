#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <vector>

namespace lamplight::yaml {

/// A value of the scene file. Aliases are followed and merge keys applied; keys are scalars and unique.
struct Value {
    enum class Kind { null, scalar, list, map };
    struct Entry {
        const Value* key;
        const Value* value;
    };

    Kind kind = Kind::null;
    std::string text;
    std::vector<const Value*> items;
    std::vector<Entry> entries;
    const std::string* file = nullptr;
    int line = 1;
    int column = 1;

    /// A map's value for `key`, or null.
    const Value* find(std::string_view key) const;

    std::string place() const;
    [[noreturn]] void fail(const std::string& cause_and_mend) const;
};

/// Takes only the syntax from yaml-cpp, whose own tree accepts duplicate keys and alias cycles, ignores merge
/// keys and later documents, and reads numbers as octal or by the locale.
class Document {
public:
    Document(const std::string& text, std::string file);
    Document(const Document&) = delete;
    Document& operator=(const Document&) = delete;

    const Value& root() const { return *root_; }

private:
    std::string file_;
    std::deque<Value> values_;
    const Value* root_ = nullptr;
};

}  // namespace lamplight::yaml
