#include "help_files.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "values.hpp"

namespace lamplight::cli {
namespace {

std::string roff(std::string_view text) {
    std::string result = "\\&";
    for (const char c : text)
        result += c == '-' ? "\\-" : c == '\\' ? "\\e" : c == '\'' ? "\\(aq" : std::string(1, c);
    return result;
}

std::vector<std::string_view> names_of(const Option& option) {
    std::vector<std::string_view> names = split(option.names, ',');
    for (std::string_view& name : names) name.remove_prefix(name.starts_with('!') ? 1 : 0);
    return names;
}

/// The fixed words among those of "auto|on|off" or "N|auto".
std::vector<std::string_view> words_of(const Option& option) {
    std::vector<std::string_view> words = split(option.value_name, '|');
    std::erase_if(words, [](std::string_view word) { return word.empty() || word[0] < 'a'; });
    return words;
}

}  // namespace

std::string manual_page(std::span<const Command> commands) {
    std::string page = fmt::format(
        ".TH LAMPLIGHT 1 \"\" \"Lamplight {}\"\n.SH NAME\nlamplight \\- {}\n.SH SYNOPSIS\n.B lamplight\n.I "
        "COMMAND FILE\n.RI [ OPTION ]...\n",
        LAMPLIGHT_VERSION, program_summary);
    for (const Command& command : commands) {
        page += fmt::format(".SH \"lamplight {}\"\n{}.\n", command.name, roff(command.summary));
        for (const Option& option : command.options)
            page += fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n",
                                roff(fmt::format("{}", fmt::join(names_of(option), ", "))),
                                roff(option.value_name), roff(option.help));
        page += ".SS Examples\n.EX\n";
        for (const std::string& example : command.examples) page += roff(example) + '\n';
        page += ".EE\n";
    }
    return page +
           ".SH \"EXIT STATUS\"\n0 if done, 1 if the work failed, 2 for bad usage or bad input.\n.SH \"SEE "
           "ALSO\"\nThe manual, in\n.IR share/doc/lamplight .\n";
}

std::string bash_completion(std::span<const Command> commands) {
    std::string names;
    std::string cases;
    for (const Command& command : commands) {
        names += command.name + ' ';
        std::string flags;
        for (const Option& option : command.options) {
            if (!option.names.starts_with('-')) continue;
            flags += fmt::format("{} ", fmt::join(names_of(option), " "));
            if (!words_of(option).empty())
                cases += fmt::format("        '{} {}') words='{}' ;;\n", command.name,
                                     names_of(option).back(), fmt::join(words_of(option), " "));
        }
        cases += fmt::format("        '{} '*) [[ $2 != -* ]] || words='{}--help' ;;\n", command.name, flags);
    }
    return fmt::format(R"(# shellcheck shell=bash
_lamplight() {{
    local words=''
    ((COMP_CWORD > 1)) || words='{}--help --version'
    ((COMP_CWORD == 1)) || case "${{COMP_WORDS[1]}} $3" in
{}    esac
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")
}}
complete -o default -F _lamplight lamplight
)",
                       names, cases);
}

}  // namespace lamplight::cli
