#pragma once

#include <functional>
#include <string>
#include <vector>

#include "console.hpp"

namespace lamplight::cli {

enum class Occurs { optional, required, repeated };

struct Option {
    std::string names;  ///< "-o,--output"; a name without dashes is a positional argument.
    /// A switch gets "true", or "false" from a name that follows a "!".
    std::string value_name;  ///< As shown in the help. Empty for a switch.
    std::string help;
    /// Takes each value given. An `InputError` from it is shown with the option's name as its place.
    std::function<void(const std::string&)> set;
    Occurs occurs = Occurs::optional;
};

/// A subcommand as plain data, which keeps the argument parser in main.cpp.
struct Command {
    std::string name;
    std::string summary;
    std::vector<std::string> examples;
    std::vector<Option> options;
    /// Called after the options' `set`. Throws `InputError` for bad input, anything else for failed work.
    std::function<void(Console&)> run;
};

Command render_command();
Command measure_command();
Command lux_command();
Command info_command();
Command pvs_command();

}  // namespace lamplight::cli
