#include <fmt/core.h>

#include <filesystem>

#include "cli/shared_flags.hpp"
#include "cli/terminal.hpp"
#include "common/printable.hpp"
#include "powereq/report.hpp"
#include "powereq/results.hpp"
#include "powereq/sensitivity.hpp"

namespace powereq::cli {
namespace {

struct SolveFlags {
  ScenarioFlags scenario;
  SolverFlags solver;
  std::string out;
  std::vector<std::string> sensitivities;
};

int solve_scenario(const SolveFlags& flags) {
  const VariedScenario varied(flags.scenario.path(), flags.scenario.settings, flags.sensitivities);
  const Scenario& scenario = varied.scenario();
  print_warnings(scenario.warnings);
  const Market& market = scenario.market;
  check_results_folder(market, flags.out, scenario.files);

  const Equilibrium equilibrium =
      solve_with_sensitivities(varied, flags.solver.options_with_progress());
  if (equilibrium.status == qp::Status::interrupted) return exit_interrupted;
  print_warnings(equilibrium.warnings);
  const bool written = write_results(market, equilibrium, flags.out, scenario.files);

  fmt::print("{}", summary_text(market, equilibrium));
  for (const std::string& line : equilibrium.explanation)
    fmt::print(stderr, "{}\n", printable(line));
  if (written) {
    fmt::print("\n{} in {}; the report is {}\n",
               equilibrium.players.empty() ? "The outcome is recorded" : "Results are", flags.out,
               (std::filesystem::path(flags.out) / "report.html").string());
  } else {
    fmt::print("\nNothing was written: {} keeps its earlier results.\n", flags.out);
  }
  return exit_status(equilibrium.status);
}

}  // namespace

void add_solve_command(Commands& commands) {
  Command& command = commands.emplace_back("solve", "Find the equilibrium of a scenario");
  auto& flags = command.storage<SolveFlags>();
  flags.scenario.add_to(command);
  command.add("--out", flags.out, "The folder for the results").label("DIR").required();
  command
      .add("--sensitivity", flags.sensitivities,
           "Write the derivatives of prices and volumes by a numeric key. Repeatable")
      .label("KEY");
  flags.solver.add_to(command);
  command.details =
      "Writes summary.json, prices.csv, dispatch.csv, positions.csv, players.csv and report.html.\n"
      "A solve that fails or is interrupted leaves earlier results as they were.";
  command.examples = {
      "powereq solve scenarios/synthetic-system/scenario.toml --out out",
      "powereq solve scenario.toml --out dear-gas --set fuel.gas.price=0.9",
      "powereq solve scenario.toml --out delta --sensitivity 'fuel.*.price' --sensitivity "
      "carbon.price",
      "powereq solve scenario.toml --out wide --set 'product.*.spread=0.2' --threads 1 --quiet"};
  command.run = [&flags] { return solve_scenario(flags); };
}

}  // namespace powereq::cli
