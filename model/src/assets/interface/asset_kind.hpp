// All that the rest of the model knows of a kind of asset, such as plants. An asset belongs to a
// producer, and meets everything else only in that producer's balances.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <string>
#include <vector>

#include "powereq/fleet.hpp"
#include "powereq/verify.hpp"
#include "programme/assembly.hpp"
#include "sources/sources.hpp"

namespace powereq {

/// A result with a value for each asset and period. It has a file, with a column for each asset.
struct ResultSeries {
  const char* file;
  SeriesMember member;
  /// The file is left out when no asset has the series.
  bool optional;
  std::vector<std::string> names;  ///< Of all the assets of the kind.
  std::vector<int> assets;         ///< Those that have the series. The others' rows are empty.
};

/// What a MWh gives of one commodity: 1 of power, say, and a negative amount of fuel.
struct Yield {
  int commodity;
  double per_mwh;
};

/// One way in which an asset turns commodities into each other. A plant has one.
struct Activity {
  int owner;  ///< An index into `Market::producers`.
  double capacity_mw;
  double variable_cost;  ///< Per MWh.
  std::vector<Yield> yields;
  SeriesMember series;  ///< `(equilibrium.*series)[asset]` is its level in each period, in MW.
  int asset;

  /// What it uses for a MWh costs this much, at the given price of each commodity that does not
  /// clear. Those that do must have the price 0.
  double input_cost(std::span<const double> prices) const {
    double cost = 0;
    for (const Yield& yield : yields) cost -= yield.per_mwh * prices[yield.commodity];
    return cost;
  }
};

/// What one asset adds to the programme in each period, at most.
struct Footprint {
  int variables = 0;
  int rows = 0;
  int entries = 0;
  int states = 0;  ///< What it carries from one period to the next.
};

/// Bounds on the power that assets can supply together, in MW by period.
struct SupplyLimits {
  explicit SupplyLimits(int periods)
      : available(periods), most(periods), least(periods), rise(periods), fall(periods) {}

  std::vector<double> available;
  std::vector<double> most;   ///< Given ramps too.
  std::vector<double> least;  ///< On the way down from the initial output.
  std::vector<double> rise;   ///< From the period before.
  std::vector<double> fall;
};

class AssetKind {
 public:
  using Lines = std::vector<std::string>;

  virtual ~AssetKind() = default;

  // Input. All but `read` and `validate` take a valid market.

  /// Its keys under `[fleet]`, each of which names a file.
  virtual std::vector<std::string> keys() const = 0;
  /// The market's schedule, fuels and players are already read.
  virtual void read(const input::Node& scenario, input::Sources& sources, Market& market) const = 0;
  /// The tables from which `read` would give the same assets.
  virtual std::vector<FleetTable> tables(const Market& market) const = 0;
  virtual void validate(const Market& market) const = 0;
  /// Likely slips of units. `prices` has a typical price of each commodity.
  virtual void warn(const Market& market, std::span<const double> prices, Lines& lines) const = 0;
  /// Fits the assets to a market whose horizon has been cut down to start at `first_period`.
  virtual void cut(Market& window, int first_period) const = 0;

  // The programme.

  /// For each asset, an index into `Market::producers`.
  virtual std::vector<int> owners(const Market& market) const = 0;
  virtual void add_activities(const Market& market, std::vector<Activity>& all) const = 0;
  virtual Footprint footprint(const Market& market, int asset) const = 0;
  /// Adds the variables and rows of one producer's assets, and enters them in its balances and in
  /// the layout of the `result_series`.
  virtual void formulate(Assembly& assembly, const Participant& producer,
                         std::span<const int> assets, const Balances& balances) const = 0;

  // Results. `add_costs` and `add_checks` share no code with `formulate`, which they check.

  virtual std::vector<ResultSeries> result_series(const Market& market) const = 0;
  /// Adds to each producer's discounted costs, other than of what it buys.
  virtual void add_costs(const Market& market, const Equilibrium& equilibrium,
                         std::vector<double>& costs) const = 0;
  /// The assets' own rules, each allowed an error of `limit_mw`.
  virtual void add_checks(const Market& market, const Equilibrium& equilibrium, double limit_mw,
                          std::vector<Check>& checks) const = 0;

  // Why a market has no equilibrium.

  /// Adds a line for an asset that cannot keep its own rules, whatever the demand.
  virtual void add_supply_limits(const Market& market, SupplyLimits& limits,
                                 Lines& lines) const = 0;
  /// Keeps the limits on output, and makes every MWh burn one unit of the market's first fuel at a
  /// further cost of `variable_cost`, with no other cost.
  virtual void level_costs(Market& market, double variable_cost) const = 0;
};

/// Keeps the largest error of a check, or a NaN. `place` is called only for a new worst case.
template <class Place>
void record(Check& check, double error, const Place& place) {
  if (error <= check.error || std::isnan(check.error)) return;
  check.error = error;
  check.place = place();
}

/// How far a value lies outside an interval; negative inside it.
inline double outside(double value, double low, double high) {
  return std::max(low - value, value - high);
}

}  // namespace powereq
