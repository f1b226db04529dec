#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cli/study_runner.hpp"
#include "common/figures.hpp"
#include "powereq/backtest.hpp"

namespace powereq::cli {
namespace {

struct BacktestFlags {
  ScenarioFlags scenario;
  std::string from;
  std::string to;
  int window_days = 7;
  StudyFlags study;
};

Time flag_time(std::string_view flag, const std::string& text, const Market& market, Time unset) {
  try {
    return text.empty() ? unset : parse_time(text, market.delivery.time_zone);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", flag, error.what()));
  }
}

// The scenario, with its horizon moved to --from and --to and its trading times moved with it.
Scenario read_history(const BacktestFlags& flags) {
  if (flags.from.empty() && flags.to.empty()) return flags.scenario.read();
  ScenarioFlags moved = flags.scenario;
  const Market market = read_scenario(scenario_file(moved.file), moved.settings).market;
  const Time from = flag_time("--from", flags.from, market, market.delivery.start);
  const std::chrono::minutes period(market.delivery.period_minutes);
  const Time to =
      flag_time("--to", flags.to, market, market.delivery.start + period * market.delivery.periods);
  const auto periods = (to - from) / period;
  if (periods < 1) {
    throw InputError(fmt::format("--from and --to leave no period between {} and {}",
                                 format_time(from), format_time(to)));
  }
  const auto shift = [&](const std::string& key, Time time) {
    moved.settings.push_back(
        fmt::format("{}={}", key, format_time(time + (from - market.delivery.start))));
  };
  moved.settings.push_back(fmt::format("delivery.periods={}", periods));
  shift("delivery.start", market.delivery.start);
  shift("as_of", market.as_of);
  for (const Product& product : market.products) {
    if (product.traded) shift(fmt::format("product.\"{}\".traded", product.name), *product.traded);
  }
  return moved.read();
}

void print_scores(const std::vector<Score>& scores) {
  constexpr std::string_view row = "{:12} {:14} {:>8} {:>10} {:>10} {:>10} {:>12}\n";
  fmt::print(row, "quantity", "method", "periods", "bias", "mean abs.", "rms", "correlation");
  for (const Score& score : scores) {
    const auto error = [&](double value) {
      return powereq::fixed(value, score.quantity == "price" ? 2 : 0);
    };
    fmt::print(row, score.quantity, score.method, score.periods, error(score.bias),
               error(score.mean_absolute_error), error(score.root_mean_square_error),
               powereq::fixed(score.correlation, 3));
  }
}

int backtest(const BacktestFlags& flags) {
  const Scenario history = read_history(flags);
  const Backtest result = flags.study.run("backtest", [&](const StudyOptions& options) {
    return run_backtest(history.market, flags.window_days, options);
  });
  const auto solved =
      std::ranges::count_if(result.windows, [](const auto& w) { return w.outcome.solved; });
  flags.study.write(backtest_files(history.market, result), history.files);
  print_scores(result.scores);
  fmt::print("\n{} of {} windows solved{}. See {}.\n", solved, result.windows.size(),
             solved < result.windows.size() ? "; windows.csv has the causes" : "",
             flags.study.path_of("backtest.html"));
  return solved > 0 ? exit_success : exit_no_solution;
}

}  // namespace

void add_backtest_command(Commands& commands) {
  Command& command = commands.emplace_back("backtest", "Score the model against observed history");
  auto& flags = command.storage<BacktestFlags>();
  flags.scenario.add_to(command);
  command.add("--from", flags.from, "Where the history starts, if not with the scenario")
      .label("TIME");
  command.add("--to", flags.to, "Where it ends, if not with the scenario").label("TIME");
  command.add("--window-days", flags.window_days, "Local days in each window").range(1, 36'600);
  flags.study.add_to(command);
  command.details =
      "The scenario needs delivery.observed. Its demand, prices and observations must cover the\n"
      "history. The baselines are the same time a week earlier, and the plain merit order.";
  command.examples = {
      "powereq backtest history.toml --out out",
      "powereq backtest history.toml --from 2013-04-01 --to 2013-07-01 --window-days 4 --out out"};
  command.run = [&flags] { return backtest(flags); };
}

}  // namespace powereq::cli
