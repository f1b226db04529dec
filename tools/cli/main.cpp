// Parses the command line, runs one command and turns its outcome into an exit status.
#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <new>
#include <type_traits>

#include "cli/command.hpp"
#include "cli/interrupt.hpp"
#include "cli/terminal.hpp"
#include "common/parallel.hpp"
#include "powereq/time.hpp"

namespace powereq::cli {
namespace {

constexpr const char* overview = R"(Examples:
  powereq init my-market
  powereq solve my-market/scenario.toml --out out
  powereq solve my-market/scenario.toml --out dear-gas --set fuel.gas.price=0.9
  powereq verify my-market/scenario.toml out

`powereq COMMAND --help` describes a command.
Exit status: 0 success; 1 no solution; 2 bad input or usage; 130 interrupted.)";

/// Unlike the parser's own check, this one refuses NaN and reads well.
CLI::Validator number_between(double low, double high) {
  const auto check = [=](const std::string& text) -> std::string {
    char* end = nullptr;
    const double value = std::strtod(text.c_str(), &end);
    if (text.empty() || *end != '\0' || std::isnan(value)) return "'" + text + "' is not a number";
    if (value < low) return fmt::format("must be at least {}, not {}", low, text);
    return value > high ? fmt::format("must be at most {}, not {}", high, text) : "";
  };
  return {check, ""};
}

void show_default(CLI::Option& option, const std::string& value) {
  if (!value.empty()) option.description(option.get_description() + " (default: " + value + ")");
}

template <class Value>
CLI::Option* add_value(CLI::App& app, const Flag& flag, Value& value) {
  CLI::Option* option = app.add_option(flag.name, value, flag.help)->type_name("");
  const bool named = flag.name.starts_with('-');
  if constexpr (std::is_same_v<Value, std::vector<std::string>>) {
    if (named) option->allow_extra_args(false);  // Or it would swallow a positional argument.
  } else if constexpr (std::is_same_v<Value, std::string>) {
    show_default(*option, value);
    const auto not_empty = [](const std::string& text) { return text.empty() ? "is empty" : ""; };
    if (flag.is_required) option->check(not_empty);
  } else {
    const double low = std::is_unsigned_v<Value> ? 0 : -HUGE_VAL;
    const auto [least, most] = flag.limits.value_or(std::pair(low, HUGE_VAL));
    option->check(number_between(least, most))->type_name(std::is_integral_v<Value> ? "N" : "X");
    if constexpr (std::is_arithmetic_v<Value>) {
      if (std::isfinite(value) && !flag.is_required) show_default(*option, fmt::to_string(value));
    }
  }
  return option;
}

CLI::Option* add_value(CLI::App& app, const Flag& flag, bool& value) {
  return app.add_flag(flag.name, value, flag.help);
}

void add_flag(CLI::App& app, const Flag& flag) {
  CLI::Option* option =
      std::visit([&](auto* value) { return add_value(app, flag, *value); }, flag.target);
  option->required(flag.is_required);
  if (!flag.allowed.empty()) {
    option->check(CLI::IsMember(flag.allowed).description(""));
    option->type_name(fmt::format("{}", fmt::join(flag.allowed, "|")));
  }
  if (!flag.value_label.empty()) option->type_name(flag.value_label);
}

void add_command(CLI::App& app, const Command& command) {
  CLI::App& parser = *app.add_subcommand(command.name, command.summary)->group("Commands");
  for (const Flag& flag : command.flags) add_flag(parser, flag);
  std::string footer = command.details.empty() ? "" : command.details + "\n\n";
  if (!command.examples.empty()) {
    footer += fmt::format("Examples:\n  {}", fmt::join(command.examples, "\n  "));
  }
  parser.footer(footer);
}

int usage_error(const CLI::App& app, const CLI::ParseError& error) {
  const auto chosen = app.get_subcommands();
  const auto unknown = app.remaining();
  std::string cause = error.what();
  if (chosen.empty()) {
    cause = unknown.empty() ? "no command given" : "unknown command '" + unknown.front() + "'";
  }
  fmt::print(stderr, "powereq: {}\nRun `powereq {}--help` for the usage.\n", cause,
             chosen.empty() ? "" : chosen.front()->get_name() + " ");
  return exit_bad_input;
}

int parse_and_run(int argc, char** argv) {
  const Commands commands = all_commands();
  CLI::App app("Equilibrium forward prices of electricity, and the QP solver behind them.",
               "powereq");
  app.set_version_flag("--version", "powereq " POWEREQ_VERSION, "Print the version and exit");
  app.get_formatter()->label("SUBCOMMAND", "COMMAND");
  app.get_formatter()->label("REQUIRED", "(required)");
  for (const Command& command : commands) add_command(app, command);
  app.require_subcommand(1)->footer(overview);
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& help_or_version) {
    return app.exit(help_or_version);
  } catch (const CLI::ParseError& error) {
    return usage_error(app, error);
  }
  for (const Command& command : commands) {
    if (app.got_subcommand(command.name)) return command.run();
  }
  return exit_bad_input;
}

/// In the wheel that carries its libraries, the command lies in a folder beside the package.
void use_carried_time_zones() {
  std::error_code absent;
  const auto command = std::filesystem::read_symlink("/proc/self/exe", absent);
  const auto folder = command.parent_path().parent_path() / "powereq/zoneinfo";
  if (!absent && std::filesystem::is_directory(folder, absent)) set_fallback_time_zones(folder);
}

int run(int argc, char** argv) {
  int status = exit_bad_input;
  std::string failure;
  try {
    guard_terminal();
    end_blas_threads();
    watch_for_interrupts();
    use_carried_time_zones();
    status = parse_and_run(argc, argv);
    finish_standard_output();
  } catch (const std::bad_alloc&) {
    status = exit_no_solution;
    failure = "out of memory";
  } catch (const std::exception& error) {
    status = exit_bad_input;
    failure = error.what();
  }
  if (interrupted()) exit_after_interrupt();
  if (!failure.empty()) std::fprintf(stderr, "powereq: %s\n", failure.c_str());
  return status;
}

}  // namespace
}  // namespace powereq::cli

int main(int argc, char** argv) { return powereq::cli::run(argc, argv); }
