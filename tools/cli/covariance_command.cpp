#include <fmt/format.h>

#include <sstream>

#include "cli/command.hpp"
#include "cli/history_flags.hpp"
#include "cli/shared_flags.hpp"
#include "cli/terminal.hpp"
#include "common/files/staged_output.hpp"
#include "powereq/covariance.hpp"

namespace powereq::cli {
namespace {

struct CovarianceFlags {
  ScenarioFlags scenario;
  std::vector<std::string> files;
  std::string out;
  std::string form = "covariance";
  int factors = max_factors;
  int step_days = 0;
  std::optional<double> shrinkage;
  HistoryFlags history;
};

int run_estimation(CovarianceFlags flags) {
  // The scenario may already name the file that is about to be written.
  flags.scenario.settings.emplace_back("risk={}");
  const Scenario scenario = flags.scenario.read();
  const std::vector<std::string> labels = price_labels(scenario.market);
  const bool dense = flags.form == "covariance";
  if (dense && labels.size() > max_covariance_prices) {
    throw InputError(
        fmt::format("a covariance file holds at most {} prices, and the scenario has {}; "
                    "give --form factors",
                    max_covariance_prices, labels.size()));
  }
  const PriceSources sources{
      {flags.files.begin(), flags.files.end()}, flags.step_days, flags.history.format()};
  std::vector<std::filesystem::path> inputs = scenario.files;
  inputs.insert(inputs.end(), sources.files.begin(), sources.files.end());
  check_not_an_input(flags.out, inputs);

  const PriceHistory history = read_price_history(scenario.market, sources);
  print_warnings(history.warnings);
  CovarianceOptions options{.shrinkage = flags.shrinkage};
  if (!dense || flags.factors != max_factors) options.max_factors = flags.factors;
  const CovarianceEstimate estimate = estimate_covariance(
      history.observations, static_cast<int>(commodities(scenario.market).size()), options);

  std::ostringstream table;
  if (dense) {
    write_risk_table(table, labels, to_dense(estimate.risk));
  } else {
    write_risk_table(table, labels, estimate.risk);
  }
  write_whole_file(flags.out, table.view(), inputs);

  fmt::print("prices        {}\n", labels.size());
  fmt::print("observations  {} ({})\n", history.observations.size(), history.description);
  fmt::print("shrinkage     {:.4f} ({}; 0 is the sample, 1 the single-index model)\n",
             estimate.shrinkage, flags.shrinkage ? "given" : "estimated");
  if (options.max_factors) fmt::print("factors       {}\n", estimate.risk.loadings.size());
  fmt::print("\nWrote {}. Name it as risk.{} in the scenario.\n", flags.out, flags.form);
  return exit_success;
}

}  // namespace

void add_covariance_command(Commands& commands) {
  Command& command = commands.emplace_back(
      "covariance", "Estimate a scenario's price risk from a history of prices");
  auto& flags = command.storage<CovarianceFlags>();
  flags.scenario.add_to(command);
  command
      .add("HISTORY", flags.files,
           "Tables of delivery time and a column for each commodity/product")
      .required();
  command.add("--out", flags.out, "The file to write").label("FILE").required();
  command.add("--form", flags.form, "A square matrix, or the same estimate as factors")
      .choices({"covariance", "factors"});
  command.add("--max-factors", flags.factors, "Keep only the largest factors")
      .range(1, max_factors);
  command
      .add("--step-days", flags.step_days,
           "Days between windows; 0 is a day, or whole weeks for a longer horizon")
      .range(0, 3660);
  command.add("--shrinkage", flags.shrinkage, "Use this weight instead of estimating it")
      .range(0, 1);
  flags.history.add_to(command);
  command.details =
      "One observation is all the scenario's prices as they came out for one past window like its\n"
      "horizon. Their sample covariance is shrunk toward a single-index model (Ledoit and Wolf).";
  command.examples = {
      "powereq covariance scenario.toml history.csv --out covariance.csv",
      "powereq covariance scenario.toml power.csv fuels.csv --form factors --out factors.csv"};
  command.run = [&flags] { return run_estimation(flags); };
}

}  // namespace powereq::cli
