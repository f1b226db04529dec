// All that the rest of the model knows of a kind of asset, such as plants. An asset belongs to a
// producer, and meets everything else only in that producer's balances.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "assets/interface/roster.hpp"
#include "market/wording.hpp"
#include "powereq/fleet.hpp"
#include "powereq/verify.hpp"
#include "programme/assembly.hpp"

namespace powereq {

/// A result with a value for each asset and period. Its file has a column for each asset; or else
/// a row for each period and asset, and a `column` for each of the series that share it.
struct ResultSeries {
  const char* file;
  SeriesMember member;
  /// The file is left out when no asset has the series.
  bool optional;
  std::vector<std::string> names;  ///< Of all the assets of the kind.
  std::vector<int> assets;         ///< Those that have the series. The others' rows are empty.
  const char* column = nullptr;
  bool has_variables = true;  ///< False: `AssetKind::complete` works it out.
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
  /// Whether it makes power, and does not just move it in time or space.
  bool is_source = false;
  bool burns_fuel = false;  ///< One that is traded.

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

/// Bounds on the power that assets can supply together in one zone, in MW by period.
struct SupplyLimits {
  explicit SupplyLimits(int periods)
      : available(periods),
        most(periods),
        least(periods),
        rise(periods),
        fall(periods),
        must_run(periods),
        imports(periods),
        exports(periods) {}

  std::vector<double> available;
  std::vector<double> most;   ///< Given ramps too.
  std::vector<double> least;  ///< Negative where they can take power.
  std::vector<double> rise;   ///< From the period before.
  std::vector<double> fall;
  std::vector<double> must_run;  ///< What the plants must give, whatever their initial output.
  // What can arrive from other zones and leave for them, which the others do not count.
  std::vector<double> imports;
  std::vector<double> exports;

  /// Adds an asset that can give any power from `low` to `high`, and likewise before.
  void add_flexible(int period, double low, double high, double low_before, double high_before) {
    available[period] += high;
    most[period] += high;
    least[period] += low;
    rise[period] += high - low_before;
    fall[period] += high_before - low;
  }
};

/// A limit that a kind of asset has over time or between zones, as an explanation words it.
struct Limit {
  std::string shortage;  ///< Completes "At noon ... by 5 MW".
  std::string cure;
};

/// Makes a series of the whole horizon into one of a part of it, or of longer periods.
using Resample = std::function<std::vector<double>(const std::vector<double>&)>;

class AssetKind {
 public:
  using Lines = std::vector<std::string>;

  virtual ~AssetKind() = default;

  // Input. All but `read` and `validate` take a valid market.

  /// Its keys under `[fleet]`, each of which names a file.
  virtual std::vector<std::string> keys() const = 0;
  /// The market's schedule, zones, fuels and players are already read. The roster reads the series.
  virtual void read(const input::Node& scenario, input::Sources& sources, input::Roster& roster,
                    Market& market) const = 0;
  virtual std::vector<std::string> names(const Market& market) const = 0;
  /// Its assets as they were understood.
  virtual std::vector<FleetTable> tables(const Market& market) const = 0;
  /// Empties the cells of its first table that `read` would fill in as they are.
  virtual void leave_out_defaults(const Market& /*market*/, FleetTable& /*table*/) const {}
  virtual void validate(const Market& market) const = 0;
  /// Likely slips of units. `prices` has a typical price of each commodity.
  virtual void warn(const Market& /*market*/, std::span<const double> /*prices*/,
                    Lines& /*lines*/) const {}
  /// Fits the assets of `part`, which are those of `whole`, to its horizon from `first_period`.
  virtual void cut(const Market& whole, int first_period, const Resample& resample,
                   Market& part) const = 0;

  // The programme.

  /// For each asset, an index into `Market::producers`.
  virtual std::vector<int> owners(const Market& market) const = 0;
  virtual void add_activities(const Market& market, std::vector<Activity>& all) const = 0;
  virtual Footprint footprint(const Market& market, int asset) const = 0;
  /// Adds the variables and rows of one producer's assets, and enters them in its balances and in
  /// the layout of the `result_series`.
  virtual void formulate(Assembly& assembly, const Participant& producer,
                         std::span<const int> assets, const Balances& balances) const = 0;
  /// What its assets would choose among solutions that are as good as `x`.
  virtual void add_preferences(const Market& market, const Layout& layout,
                               std::span<const double> x,
                               std::vector<Preference>& preferences) const = 0;

  // Results. `add_costs` and `add_checks` share no code with `formulate`, which they check.

  virtual std::vector<ResultSeries> result_series(const Market& market) const = 0;
  /// Works out what the programme has no variables for, from the series that it has.
  virtual void complete(const Market& /*market*/, Equilibrium& /*equilibrium*/) const {}
  /// Throws InputError if the solution breaks a limit that the user gave and the model cannot keep.
  virtual void refuse_unmodelled(const Market& /*market*/,
                                 const Equilibrium& /*equilibrium*/) const {}
  /// Adds to each producer's spinning headroom in one zone, as [producer][period].
  virtual void add_headroom(const Market& /*market*/, const Equilibrium& /*equilibrium*/,
                            int /*zone*/, std::vector<std::vector<double>>& /*mw*/) const {}
  /// Adds to each producer's discounted costs, other than of what it buys.
  virtual void add_costs(const Market& market, const Equilibrium& equilibrium,
                         std::vector<double>& costs) const = 0;
  /// The assets' own rules, each allowed an error of `limit_mw`.
  virtual void add_checks(const Market& market, const Equilibrium& equilibrium, double limit_mw,
                          std::vector<Check>& checks) const = 0;

  // Why a market has no equilibrium.

  /// By zone. Adds a line for an asset that cannot keep its own rules, whatever the demand.
  virtual void add_supply_limits(const Market& market, std::vector<SupplyLimits>& limits,
                                 Lines& lines) const = 0;
  /// Keeps the limits on power, and takes away every cost.
  virtual void remove_costs(Market& market) const = 0;
  /// Takes away the limits that tie one period to another, and words them. Unset if the market has
  /// no such asset.
  virtual std::optional<Limit> relax(Market& market) const = 0;
};

/// A series that each of the assets has.
template <class Asset>
ResultSeries series_of_all(const char* file, SeriesMember member,
                           const std::vector<Asset>& assets) {
  ResultSeries series{file, member, true, checks::names_of(assets)};
  for (int r = 0; r < assets.size(); ++r) series.assets.push_back(r);
  return series;
}

/// Keeps the largest error of a check, or a NaN. `place` is called only for a new worst case.
template <class Place>
void record(Check& check, double error, const Place& place) {
  if (error <= check.error || std::isnan(check.error)) return;
  check.error = error;
  check.place = place();
}

/// Adds a check of `error(asset, its index, period)`, in MW, over all the assets and periods.
template <class Asset, class Error>
void check_each(const Market& market, const std::vector<Asset>& assets, const std::string& noun,
                Check check, std::vector<Check>& checks, const Error& error) {
  for (int r = 0; r < assets.size(); ++r) {
    for (int j = 0; j < market.delivery.periods; ++j) {
      record(check, error(assets[r], r, j), [&] {
        return noun + " " + input::quote(assets[r].name) + " at " + period_name(market, j);
      });
    }
  }
  checks.push_back(std::move(check));
}

/// How far a value lies outside an interval; negative inside it.
inline double outside(double value, double low, double high) {
  return std::max(low - value, value - high);
}

}  // namespace powereq
