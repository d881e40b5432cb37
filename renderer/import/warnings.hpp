#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "core/error.hpp"

namespace lamplight {

/// Gathers warnings, to say each kind once and with a count. Texts are of one kind if they differ only in
/// their place and in the first name that they quote.
class Warnings {
public:
    void add(const std::string& text);
    /// In the order in which their kinds were first met.
    void tell(const Log& log) const;

private:
    struct Kind {
        std::string first;
        std::size_t count = 0;
        std::vector<std::string> names;  ///< The first few that differ.
    };

    std::set<std::string> texts_;
    std::map<std::string, std::size_t> indices_;
    std::vector<Kind> kinds_;
};

}  // namespace lamplight
