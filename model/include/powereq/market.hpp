// An electricity market as a plain value. Field names and units are those of scenario files.
#pragma once

#include <chrono>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "powereq/error.hpp"
#include "powereq/qp/problem.hpp"
#include "powereq/time.hpp"

namespace powereq {

/// What happened, for comparison only. A series is empty or has a value a period, NaN in a gap.
struct Observed {
  std::vector<double> price;
  std::map<std::string, std::vector<double>> fuel_mw;
};

struct Delivery {
  Time start;
  int periods = 0;
  int period_minutes = 0;
  std::string time_zone = "UTC";  ///< An IANA name; sets days and peak hours.
  std::vector<double> demand_mw;  ///< A value a period.
  Observed observed;
};

enum class Covers { period, day, week, month, quarter, season, horizon };
enum class Profile { base, peak, offpeak };

/// A family of contracts. Exactly one of `traded` and `lead_hours` is set.
struct Product {
  std::string name;
  Covers covers = Covers::period;
  Profile profile = Profile::base;
  bool weekdays_only = false;
  std::optional<Time> traded;
  std::optional<double> lead_hours;
  double spread = 0;  ///< Currency per MWh.
  double impact = 0;  ///< Currency per MWh per MW.
};

using ByProduct = std::map<std::string, double>;

/// An expected price: one number, one for each product, or one for each period.
using PriceCurve = std::variant<double, ByProduct, std::vector<double>>;

struct Fuel {
  std::string name;
  std::string unit;
  PriceCurve price = 0.0;
};

struct Plant {
  std::string name;
  std::string owner;  ///< May be empty when the market has one producer.
  std::string fuel;
  double capacity_mw = 0;
  double fuel_per_mwh = 0;
  double co2_per_mwh = 0;
  std::optional<double> ramp_up_mw_per_min;
  std::optional<double> ramp_down_mw_per_min;
  double variable_cost = 0;  ///< Per MWh.
  std::optional<double> initial_mw;
  double min_stable_mw = 0;          ///< Acts only with a start-up cost.
  double startup_cost = 0;           ///< Per start of the whole plant.
  std::vector<double> availability;  ///< From 0 to 1, a value a period. Empty: always 1.
};

struct Producer {
  std::string name;
  double risk_aversion = 0;
};

struct Consumer {
  std::string name;
  double risk_aversion = 0;
  double share = 1;
  double retail_price = 0;
};

/// A random walk in trading time plus autoregressive noise in delivery time. Keys are commodities:
/// "power", a fuel's name or "carbon". What is left out is zero.
struct ParametricRisk {
  std::map<std::string, double> volatility;
  std::map<std::pair<std::string, std::string>, double> correlation;  ///< Each pair once.
  std::map<std::string, std::variant<double, ByProduct>> noise;
  std::optional<double> noise_half_life_hours;
};

/// The covariance of all prices, in the order of `price_labels`.
struct CovarianceRisk {
  std::shared_ptr<const qp::SymmetricMatrix> covariance;
};

/// diag(specific_variance) + the sum over factors f of f f', in the order of `price_labels`.
struct FactorRisk {
  std::vector<double> specific_variance;
  std::vector<std::vector<double>> loadings;  ///< [factor][price]
};

using Risk = std::variant<ParametricRisk, CovarianceRisk, FactorRisk>;

struct Market {
  std::string name;
  std::string currency;
  Time as_of;
  double interest_rate = 0;
  std::optional<double> trade_limit_mw;
  std::optional<double> value_of_lost_load;  ///< Per MWh. Unset: all demand must be served.
  Delivery delivery;
  std::vector<Plant> plants;
  double ramp_scale = 1;
  std::vector<Product> products;
  std::vector<Fuel> fuels;
  PriceCurve carbon_price = 0.0;
  std::vector<Producer> producers;
  std::vector<Consumer> consumers;
  Risk risk;
  /// The `KEY=VALUE` settings that it was read with. They only label its results.
  std::vector<std::string> settings;
};

/// One price, traded at one time, for delivery in a set of periods.
struct Contract {
  int product = 0;  ///< An index into `Market::products`.
  Time traded;
  Time delivery_start;       ///< The start of its first period.
  Time delivery_end;         ///< The end of its last period.
  std::vector<int> periods;  ///< Ascending, and never empty.
  double weight = 0;         ///< Its hours, discounted.
};

/// Every contract of the market, by product and then by time.
std::vector<Contract> contracts(const Market& market);

/// "power", then the fuels, then "carbon".
std::vector<std::string> commodities(const Market& market);

/// `commodity/product/first period in UTC` for every price, by commodity and then by contract.
std::vector<std::string> price_labels(const Market& market);

/// Throws InputError, naming the scenario key or the plant, unless the market is well formed.
void validate(const Market& market);

}  // namespace powereq
