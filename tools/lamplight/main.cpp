#include <csignal>
#include <new>

#include <CLI/CLI.hpp>

#include "command.hpp"
#include "help_files.hpp"
#include "stop_signal.hpp"

namespace lamplight::cli {
namespace {

enum ExitStatus { done = 0, work_failed = 1, bad_input = 2 };

void add_option(CLI::App& parser, const Option& option) {
    const auto set = [&option](const std::vector<std::string>& values) {
        try {
            for (const std::string& value : values) option.set(value);
        } catch (const InputError& error) {
            throw InputError{option.names.substr(option.names.rfind(',') + 1) + ": " + error.what()};
        }
        return true;
    };
    if (option.value_name.empty()) {
        parser.add_flag_function(
            option.names,
            [&option, set](std::int64_t count) {
                if (count > 0 || option.names.find('!') != std::string::npos)
                    set({count > 0 ? "true" : "false"});
            },
            option.help);
        return;
    }
    parser.add_option(option.names, set, option.help)
        ->type_name(option.value_name)
        ->required(option.occurs == Occurs::required)
        ->multi_option_policy(option.occurs == Occurs::repeated ? CLI::MultiOptionPolicy::TakeAll
                                                                : CLI::MultiOptionPolicy::TakeLast);
}

void add_command(CLI::App& program, const Command& command) {
    CLI::App& parser = *program.add_subcommand(command.name, command.summary);
    for (const Option& option : command.options) add_option(parser, option);
    std::string footer = "Examples:";
    for (const std::string& example : command.examples) footer += "\n  " + example;
    parser.footer(footer);
}

ExitStatus run(int argc, char** argv, Console& console) {
    const std::vector<Command> commands{
        render_command(), measure_command(), lux_command(), info_command(), pvs_command(),
    };

    CLI::App program{program_summary, "lamplight"};
    program.set_version_flag("--version", "lamplight " LAMPLIGHT_VERSION);
    const CLI::Option* manual =
        program.add_flag("--manual-page")->description("Print the manual page, and exit");
    const CLI::Option* completion =
        program.add_flag("--bash-completion")->description("Print the completion script, and exit");
    program.require_subcommand(0, 1);
    program.get_formatter()->column_width(34);
    for (const Command& command : commands) add_command(program, command);
    program.footer("Each command has its own --help, with examples. To begin:\n  " +
                   commands.front().examples.front());

    try {
        program.parse(argc, argv);
    } catch (const CLI::Success& request) {
        program.exit(request);
        return done;
    } catch (const CLI::ParseError& error) {
        const auto chosen = program.get_subcommands();
        const std::string name = chosen.empty() ? "lamplight" : "lamplight " + chosen.front()->get_name();
        throw InputError{name + ": " + error.what() + "; see " + name + " --help"};
    }
    if (*manual || *completion) {
        print_result(*manual ? manual_page(commands) : bash_completion(commands));
        return done;
    }
    for (const Command& command : commands) {
        if (!program.got_subcommand(command.name)) continue;
        command.run(console);
        console.clear_progress();
        return done;
    }
    std::cerr << program.help();
    return bad_input;
}

}  // namespace
}  // namespace lamplight::cli

int main(int argc, char** argv) {
    using namespace lamplight;
    // A limit on file size then fails the write, which is reported, instead of ending the program.
    std::signal(SIGXFSZ, SIG_IGN);
    cli::watch_stop_signals();
    cli::Console console;
    try {
        return cli::run(argc, argv, console);
    } catch (const InputError& error) {
        console.error(error.what());
        return cli::bad_input;
    } catch (const Interrupted&) {
        console.log()(Severity::warning, "interrupted; run the same command again to go on");
        cli::raise_caught_signal();
    } catch (const std::bad_alloc&) {
        console.error("out of memory; try a smaller scene, --size or --octree-depth");
    } catch (const std::exception& error) {
        console.error(error.what());
    }
    return cli::work_failed;
}
