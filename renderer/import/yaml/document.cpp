#include "import/yaml/document.hpp"

#include <map>
#include <sstream>

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include "core/limits.hpp"
#include "import/text.hpp"

namespace lamplight::yaml {
namespace {

using Kind = Value::Kind;

/// Pairs up the keys and values that were gathered as items. A map's own keys win over merged ones.
void finish_map(Value& map) {
    std::map<std::string_view, const Value*> keys;
    std::vector<const Value*> merged;
    for (std::size_t i = 0; i + 1 < map.items.size(); i += 2) {
        const Value* key = map.items[i];
        const Value* value = map.items[i + 1];
        if (key->kind != Kind::scalar)
            key->fail("a key must be a plain word; check the commas and colons here");
        if (value->kind == Kind::null && i > 0 && parse_number(key->text) &&
            parse_number(map.items[i - 1]->text)) {
            map.items[i - 1]->fail(why_not_a_number(map.items[i - 1]->text + "," + key->text));
        }
        if (key->text == "<<") {
            const auto sources = value->kind == Kind::list ? value->items : std::vector{value};
            merged.insert(merged.end(), sources.begin(), sources.end());
        } else if (const auto [first, fresh] = keys.emplace(key->text, key); fresh) {
            map.entries.push_back({key, value});
        } else {
            key->fail(fmt::format("duplicate key {}, first given on line {}; keep one of them",
                                  quote(key->text), first->second->line));
        }
    }
    for (const Value* source : merged) {
        if (source->kind != Kind::map) source->fail(R"(only a map can be merged; write "<<: *anchor")");
        for (const Value::Entry& entry : source->entries) {
            if (keys.emplace(entry.key->text, entry.key).second) map.entries.push_back(entry);
        }
    }
    map.items = {};
}

class TreeBuilder : public YAML::EventHandler {
public:
    TreeBuilder(std::string_view text, const std::string& file, std::deque<Value>& values)
        : text_{text}, file_{file}, values_{values} {}

    const Value* root = nullptr;
    std::optional<YAML::Mark> long_quote;  ///< Where the first that runs over lines opens.

    Value at(const YAML::Mark& mark) const {
        return {.file = &file_, .line = mark.line + 1, .column = mark.column + 1};
    }

    void OnDocumentStart(const YAML::Mark& mark) override {
        // On some stray characters, yaml-cpp yields empty documents for ever.
        if (mark.pos == document_start_) at(mark).fail("not valid YAML; check the commas and brackets here");
        document_start_ = mark.pos;
        anchors_.clear();
    }
    void OnDocumentEnd() override {}
    void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        open(mark, anchor, Kind::null);
        close();
    }
    void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  const std::string& text) override {
        check_quote(mark);
        open(mark, anchor, Kind::scalar).text = text;
        // An alias of a long text costs its reader as much as many values do.
        count_ += text.size() / sizeof(Value);
        close();
    }
    void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        const auto found = anchors_.find(anchor);
        if (found == anchors_.end()) at(mark).fail("the alias lies inside what it refers to; remove it");
        count(found->second.count, mark);
        attach(found->second.value);
    }
    void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                         YAML::EmitterStyle::value /*style*/) override {
        open(mark, anchor, Kind::list);
    }
    void OnSequenceEnd() override { close(); }
    void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                    YAML::EmitterStyle::value /*style*/) override {
        open(mark, anchor, Kind::map);
    }
    void OnMapEnd() override {
        finish_map(*open_.back().value);
        close();
    }

private:
    struct Open {
        Value* value;
        YAML::anchor_t anchor;
        std::uint64_t count_before;
    };
    struct Anchored {
        const Value* value;
        std::uint64_t count;
    };

    /// yaml-cpp lets the end of the file close a quote.
    void check_quote(const YAML::Mark& mark) {
        std::size_t first = std::max(mark.pos, 0);
        // Past any anchor and tag.
        while (first < text_.size() && (text_[first] == '&' || text_[first] == '!'))
            first = text_.find_first_not_of(" \t\n", text_.find_first_of(" \t\n", first));
        if (first >= text_.size() || (text_[first] != '"' && text_[first] != '\'')) return;
        const char sign = text_[first];
        for (std::size_t i = first + 1; i < text_.size(); ++i) {
            if (text_[i] == '\n' && !long_quote) long_quote = mark;
            const bool escapes = sign == '"' ? text_[i] == '\\' : text_.substr(i, 2) == "''";
            if (escapes) {
                ++i;
            } else if (text_[i] == sign) {
                return;
            }
        }
        at(mark).fail(fmt::format("the quote that opens here is never closed; add its {}", sign));
    }

    void count(std::uint64_t values, const YAML::Mark& mark) {
        count_ += values;
        if (count_ <= limits::yaml_values) return;
        at(mark).fail(fmt::format(
            "with its aliases expanded, the file holds over {} values; move the bulk into a model",
            limits::yaml_values));
    }

    Value& open(const YAML::Mark& mark, YAML::anchor_t anchor, Kind kind) {
        if (open_.size() > limits::nesting) {
            at(mark).fail(fmt::format("values are nested over {} deep; check the brackets", limits::nesting));
        }
        Value& value = values_.emplace_back(at(mark));
        value.kind = kind;
        open_.push_back({&value, anchor, count_});
        count(1, mark);
        return value;
    }

    void close() {
        const Open done = open_.back();
        open_.pop_back();
        if (done.anchor != YAML::NullAnchor) anchors_[done.anchor] = {done.value, count_ - done.count_before};
        attach(done.value);
    }

    void attach(const Value* value) {
        if (!open_.empty()) {
            open_.back().value->items.push_back(value);
        } else if (value->kind != Kind::null) {
            if (root != nullptr)
                value->fail(R"(a second document begins here; remove the "---" or split the file)");
            root = value;
        }
    }

    std::string_view text_;
    const std::string& file_;
    std::deque<Value>& values_;
    std::vector<Open> open_;
    std::map<YAML::anchor_t, Anchored> anchors_;
    std::uint64_t count_ = 0;
    int document_start_ = -1;
};

std::string mend_for(const std::string& cause, std::string_view text, const YAML::Mark& mark) {
    if (cause.find("escape") != std::string::npos || cause.find("hex") != std::string::npos) {
        return "put a path with backslashes in single quotes";
    }
    const std::size_t line_start = text.substr(0, std::max(mark.pos, 0)).rfind('\n') + 1;
    if (text.substr(line_start, mark.column + 1).find('\t') != std::string_view::npos)
        return "indent with spaces, not tabs";
    if (text.find(no_break_space) != std::string_view::npos)
        return "replace the file's no-break spaces with plain ones";
    return "check the indentation, brackets and quotes here and on the line before";
}

/// yaml-cpp scans all of a bracketed run before it reports any of it, at hundreds of bytes a bracket.
void check_brackets(std::string_view text, const std::string& file) {
    constexpr int absurd = 100'000;  // Comments and quotes are not told apart, hence the wide margin.
    int depth = 0;
    for (const char c : text) {
        depth = std::max(
            0, depth + static_cast<int>(c == '[' || c == '{') - static_cast<int>(c == ']' || c == '}'));
        if (depth < absurd) continue;
        throw InputError{
            fmt::format("{}: values are nested over {} deep; check the brackets", file, limits::nesting)};
    }
}

}  // namespace

const Value* Value::find(std::string_view key) const {
    for (const Entry& entry : entries) {
        if (entry.key->text == key) return entry.value;
    }
    return nullptr;
}

std::string Value::place() const {
    return fmt::format("{}:{}:{}", *file, line, column);
}

void Value::fail(const std::string& cause_and_mend) const {
    throw InputError{place() + ": " + cause_and_mend};
}

Document::Document(const std::string& text, std::string file) : file_{std::move(file)} {
    check_brackets(text, file_);
    TreeBuilder builder{text, file_, values_};
    try {
        std::istringstream stream{text};
        YAML::Parser parser{stream};
        while (parser.HandleNextDocument(builder)) {
        }
    } catch (const YAML::Exception& error) {
        if (builder.long_quote) {
            builder.at(*builder.long_quote)
                .fail(
                    fmt::format("the quote that opens here runs on, and line {} is not valid YAML; close it",
                                error.mark.line + 1));
        }
        builder.at(error.mark)
            .fail(fmt::format("not valid YAML ({}); {}", error.msg, mend_for(error.msg, text, error.mark)));
    }
    if (builder.root == nullptr)
        throw InputError{file_ + R"(: the file is empty; begin with "version: 1" and add objects)"};
    root_ = builder.root;
}

}  // namespace lamplight::yaml
