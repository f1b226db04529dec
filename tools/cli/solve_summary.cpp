#include "cli/solve_summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "analysis/accounts.hpp"
#include "base/time.hpp"
#include "market/terms.hpp"
#include "report/measures.hpp"

namespace powereq::cli {
namespace {

using Table = std::vector<std::vector<std::string>>;

/// The first column is set to the left and the others to the right.
void print_table(const Table& rows) {
  std::vector<size_t> widths(rows.front().size());
  for (const auto& row : rows) {
    for (size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  for (const auto& row : rows) {
    fmt::print("\n{:<{}}", row.front(), widths.front());
    for (size_t i = 1; i < row.size(); ++i) fmt::print("  {:>{}}", row[i], widths[i]);
  }
  fmt::print("\n");
}

std::string fixed(double value, int decimals) {
  if (std::isnan(value)) return "-";
  const bool rounds_to_zero = std::abs(value) < 0.5 * std::pow(10.0, -decimals);
  return fmt::format("{:.{}f}", rounds_to_zero ? 0.0 : value, decimals);
}

std::string counted(size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string price_unit(const Market& market) {
  return market.currency.empty() ? "per MWh" : market.currency + "/MWh";
}

void print_heading(const Market& market, const Equilibrium& equilibrium) {
  if (!market.name.empty()) fmt::print("{}\n", market.name);
  fmt::print("{}, {}, {}; {} of {} minutes from {}\n", counted(market.plants.size(), "plant"),
             counted(market.producers.size(), "producer"),
             counted(market.consumers.size(), "consumer"),
             counted(market.delivery.periods, "period"), market.delivery.period_minutes,
             input::format_time(market.delivery.start));
  fmt::print("Status: {}", qp::to_string(equilibrium.status));
  if (equilibrium.iterations > 0) {
    fmt::print(", after {} and {:.3f} s on {}", counted(equilibrium.iterations, "iteration"),
               equilibrium.timings.total, equilibrium.kkt);
  }
  fmt::print("\n");
}

void print_products(const Market& market, const Equilibrium& equilibrium) {
  Table rows = {{"product", "mean " + price_unit(market), "lowest", "highest", "mean MW"}};
  int untraded = 0;
  for (const report::ProductMeans& means : report::term_structure(market, equilibrium)) {
    double lowest = qp::infinity;
    double highest = -qp::infinity;
    for (const ContractResult& result : equilibrium.contracts) {
      if (result.contract.product != means.product) continue;
      lowest = std::min(lowest, result.price);
      highest = std::max(highest, result.price);
    }
    rows.push_back({market.products[means.product].name, fixed(means.price, 2), fixed(lowest, 2),
                    fixed(highest, 2), fixed(means.volume_mw, 1)});
    untraded += means.untraded;
  }
  print_table(rows);
  if (untraded == 0) return;
  fmt::print("Nobody trades {}; prices.csv marks such prices as non_unique.\n",
             counted(untraded, "contract"));
}

void print_fuel_mix(const Market& market, const std::vector<std::vector<double>>& output_mw) {
  std::vector<double> means(output_mw.size());
  std::transform(output_mw.begin(), output_mw.end(), means.begin(), report::mean);
  const double total = std::accumulate(means.begin(), means.end(), 0.0);
  Table rows = {{"fuel", "mean MW", "%"}};
  for (int l = 0; l < means.size(); ++l) {
    rows.push_back({market.fuels[l].name, fixed(means[l], 1), fixed(100 * means[l] / total, 1)});
  }
  // Where no plant runs, the shares would be those of rounding errors.
  if (total > 1e-6 * std::max(1.0, peak_demand_mw(market))) print_table(rows);
}

void print_players(const Equilibrium& equilibrium) {
  constexpr size_t most_players = 8;
  std::vector<const PlayerResult*> players;
  for (const PlayerResult& player : equilibrium.players) players.push_back(&player);
  if (players.size() > most_players) {
    std::stable_sort(players.begin(), players.end(), [](const auto* a, const auto* b) {
      return std::abs(a->expected_profit) > std::abs(b->expected_profit);
    });
    players.resize(most_players);
  }
  Table rows = {{"player", "expected profit", "standard deviation"}};
  for (const PlayerResult* player : players) {
    rows.push_back(
        {player->name, fixed(player->expected_profit, 0), fixed(player->profit_std_dev, 0)});
  }
  print_table(rows);
  if (const size_t rest = equilibrium.players.size() - players.size()) {
    fmt::print("and {} more in players.csv\n", rest);
  }
}

void print_unserved(const Market& market, const Equilibrium& equilibrium) {
  if (!market.value_of_lost_load) return;
  double mw = 0;
  for (const PlayerResult& player : equilibrium.players) {
    mw = std::accumulate(player.unserved_mw.begin(), player.unserved_mw.end(), mw);
  }
  fmt::print("Unserved demand: {} MWh\n", fixed(mw * period_hours(market), 1));
}

void print_errors(const Market& market, const Equilibrium& equilibrium,
                  const std::vector<std::vector<double>>& output_mw) {
  Table rows = {{"error against observed", "observed mean", "bias", "MAE", "RMSE", "correlation"}};
  const auto add = [&](const std::string& name, const auto& model, const auto& observed) {
    const report::Errors errors = report::compare(model, observed);
    rows.push_back({name, fixed(report::mean(observed), 2), fixed(errors.bias, 2),
                    fixed(errors.mean_absolute, 2), fixed(errors.root_mean_square, 2),
                    fixed(errors.correlation, 2)});
  };
  const Observed& observed = market.delivery.observed;
  if (!observed.price.empty()) {
    add("spot price, " + price_unit(market), spot_prices(market, equilibrium), observed.price);
  }
  for (int l = 0; l < market.fuels.size(); ++l) {
    const auto found = observed.fuel_mw.find(market.fuels[l].name);
    if (found == observed.fuel_mw.end() || found->second.empty()) continue;
    add(found->first + ", MW", output_mw[l], found->second);
  }
  if (rows.size() > 1) print_table(rows);
}

}  // namespace

void print_summary(const Market& market, const Equilibrium& equilibrium) {
  print_heading(market, equilibrium);
  if (!report::has_solution(equilibrium)) return;
  fmt::print("Objective: {}{}{}\n", fixed(equilibrium.objective, 2),
             market.currency.empty() ? "" : " ", market.currency);
  print_unserved(market, equilibrium);
  print_products(market, equilibrium);
  const std::vector<std::vector<double>> output_mw = report::fuel_output(market, equilibrium);
  print_fuel_mix(market, output_mw);
  print_players(equilibrium);
  print_errors(market, equilibrium, output_mw);
}

}  // namespace powereq::cli
