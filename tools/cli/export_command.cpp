#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <ostream>

#include "cli/shared_flags.hpp"
#include "common/files/staged_output.hpp"
#include "formulation/formulation.hpp"
#include "powereq/qp/files.hpp"

namespace powereq::cli {
namespace {

namespace fs = std::filesystem;

struct ExportFlags {
  ScenarioFlags scenario;
  std::string out;
  bool json = false;
};

/// The solver's own tree of time windows is deeper than a .dec file can say, so the blocks are the
/// players, and the rows that join players are the master rows.
qp::NamedProblem with_names_and_players(Formulation formulation) {
  qp::NamedProblem named{.name = "powereq",
                         .variable_names = formulation.variable_names(),
                         .row_names = formulation.row_names()};
  const qp::Blocks players{.of_variable = formulation.player_of_variable()};
  named.problem = std::move(formulation.problem);
  named.problem.blocks = players;
  return named;
}

int export_scenario(const ExportFlags& flags) {
  const fs::path qps = flags.out, dec = fs::path(qps).replace_extension(".dec");
  if (qps == dec || qps.extension() == ".gz" || !qps.has_filename()) {
    throw InputError(fmt::format("--out {}: name a plain QPS file, such as market.qps", flags.out));
  }
  const Scenario scenario = flags.scenario.read();
  for (const fs::path& file : {qps, dec}) check_not_an_input(file, scenario.files);

  Formulation formulation = formulate(scenario.market, contracts(scenario.market));
  const double scale = formulation.objective_scale;
  const qp::NamedProblem named = with_names_and_players(std::move(formulation));

  const std::string note =
      fmt::format("The scenario's objective is this programme's times {}.", scale);
  StagedOutput output(fs::absolute(qps).parent_path(), scenario.files);
  qp::write_mps(output.open(qps.filename()) << "* " << note << '\n', named);
  qp::write_dec(output.open(dec.filename()), named);
  output.commit();

  const size_t variables = named.variable_names.size(), rows = named.row_names.size();
  if (flags.json) {
    const nlohmann::ordered_json json = {
        {"objective_scale", scale}, {"variables", variables}, {"rows", rows}};
    fmt::print("{}\n", json.dump(2));
  } else {
    fmt::print("Wrote {} and {}: {} variables and {} rows.\n{}\n", qps.string(), dec.string(),
               variables, rows, note);
  }
  return exit_success;
}

}  // namespace

void add_export_command(Commands& commands) {
  Command& command = commands.emplace_back("export", "Write a scenario's QP for another solver");
  auto& flags = command.storage<ExportFlags>();
  flags.scenario.add_to(command);
  command.add("--out", flags.out, "The QPS file; the .dec file goes beside it")
      .label("FILE")
      .required();
  command.add("--json", flags.json, "Print the objective's scale and the sizes as JSON");
  command.details =
      "The programme is in well-scaled units. The first line of the file gives the factor that\n"
      "turns its objective into the scenario's. The .dec file has a block for each player.";
  command.examples = {"powereq export scenario.toml --out market.qps"};
  command.run = [&flags] { return export_scenario(flags); };
}

}  // namespace powereq::cli
