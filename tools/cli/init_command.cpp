#include <fmt/core.h>

#include "cli/command.hpp"
#include "powereq/scenario.hpp"

namespace powereq::cli {
namespace {

int run_init(const std::filesystem::path& folder) {
  write_starter_scenario(folder);
  fmt::print("Wrote scenario.toml and its tables to {}. Next:\n\n", folder.string());
  fmt::print("    powereq solve {} --out {}\n", (folder / "scenario.toml").string(),
             (folder / "results").string());
  return exit_success;
}

}  // namespace

void add_init_command(Commands& commands) {
  Command& command = commands.emplace_back("init", "Write a commented scenario to start from");
  auto& folder = command.storage<std::string>();
  command.add("DIR", folder, "Where to write it; no file there is replaced").required();
  command.examples = {"powereq init my-market"};
  command.run = [&folder] { return run_init(folder); };
}

}  // namespace powereq::cli
