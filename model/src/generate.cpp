// The distributions of the standard library differ between platforms, and so does the last digit
// of a sine. So only the engine is taken from it, and every figure is rounded.
#include "powereq/generate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>
#include <random>

#include "market/checks.hpp"
#include "market/terms.hpp"

namespace powereq {
namespace {

constexpr int period_minutes = 30;
constexpr double turn = 2 * std::numbers::pi;

/// Each part of the market has its own stream, so that one option leaves the other parts alone.
enum class Stream : unsigned { fleet, owners, demand, players, risk };

class Random {
 public:
  Random(std::uint64_t seed, Stream stream) {
    std::seed_seq words{static_cast<unsigned>(seed), static_cast<unsigned>(seed >> 32),
                        static_cast<unsigned>(stream)};
    engine_.seed(words);
  }

  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_() >> 11) * 0x1p-53;
  }
  double between(std::pair<double, double> range) { return between(range.first, range.second); }
  int below(int count) { return static_cast<int>(engine_() % count); }

 private:
  std::mt19937_64 engine_;
};

/// To the nearest multiple of 1 / `steps`.
double rounded(double value, double steps) { return std::round(value * steps) / steps; }

struct Technology {
  const char* fuel;
  double co2_per_unit;
  std::pair<double, double> capacity_mw;
  std::pair<double, double> fuel_per_mwh;
  std::pair<double, double> startup_cost_per_mw;
};

constexpr Technology coal = {"coal", 2.4, {150, 550}, {0.36, 0.52}, {40, 80}};
constexpr Technology gas = {"gas", 0.0053, {80, 380}, {62, 98}, {20, 50}};
constexpr Technology oil = {"oil", 0.27, {20, 90}, {2.6, 3.8}, {30, 60}};

Plant make_plant(int index, bool startup_costs, Random& random) {
  const Technology technology = std::array{coal, gas, gas, oil}[index % 4];
  Plant plant{.name = fmt::format("{}-{}", technology.fuel, index + 1), .fuel = technology.fuel};
  plant.capacity_mw = rounded(random.between(technology.capacity_mw), 10);
  plant.fuel_per_mwh = rounded(random.between(technology.fuel_per_mwh), 1e4);
  plant.co2_per_mwh = rounded(plant.fuel_per_mwh * technology.co2_per_unit, 1e4);
  for (auto* ramp : {&plant.ramp_up_mw_per_min, &plant.ramp_down_mw_per_min}) {
    *ramp = rounded(plant.capacity_mw * random.between(0.101, 0.399) / period_minutes, 1e3);
  }
  plant.variable_cost = rounded(random.between(0, 3), 100);
  const double startup_cost_per_mw = random.between(technology.startup_cost_per_mw);
  if (startup_costs) {
    plant.startup_cost = std::round(startup_cost_per_mw * plant.capacity_mw);
    plant.min_stable_mw = rounded(0.4 * plant.capacity_mw, 10);
  }
  return plant;
}

/// From night to the evening peak, 0 to 1.
double daily_shape(int period) {
  constexpr std::array<double, 25> by_hour = {0.14, 0.07, 0.03, 0.00, 0.00, 0.08, 0.32, 0.62, 0.79,
                                              0.84, 0.85, 0.84, 0.83, 0.80, 0.78, 0.80, 0.90, 1.00,
                                              0.98, 0.89, 0.77, 0.62, 0.44, 0.27, 0.14};
  const int hour = period / 2 % 24;
  return period % 2 == 0 ? by_hour[hour] : (by_hour[hour] + by_hour[hour + 1]) / 2;
}

/// Moves by under 10% of capacity a period, so the fleet can follow it with every plant at one
/// fraction of its capacity.
std::vector<double> make_demand(int periods, double capacity_mw, Random random) {
  std::vector<double> demand;
  double weather = 0;
  for (int j = 0; j < periods; ++j) {
    const int weekday = (j / 48 + 2) % 7;  // The horizon starts on a Wednesday.
    const double activity = weekday >= 5 ? 0.72 : 1;
    const double winter = std::cos(turn * (j / 48.0 - 14) / 365);
    weather = std::clamp(0.98 * weather + random.between(-0.008, 0.008), -0.08, 0.08);
    const double load = 0.36 + 0.07 * winter + (0.26 + 0.03 * winter) * activity * daily_shape(j);
    demand.push_back(rounded(capacity_mw * (load + weather), 10));
  }
  return demand;
}

/// A risk premium grows with the energy at stake and with the time until its price is known. This
/// keeps it near that of a national market of four days, whose players have an aversion of 1e-7.
double market_risk_aversion(const Market& market) {
  constexpr double national_mwh_years = 3.5e6 * 0.17;
  double mwh_years = 0;
  for (int j = 0; j < market.delivery.periods; ++j) {
    mwh_years += market.delivery.demand_mw[j] * period_hours(market) *
                 years_after(market, period_start(market, j));
  }
  return 1e-7 * national_mwh_years / mwh_years;
}

double three_digits(double value) { return std::stod(fmt::format("{:.2e}", value)); }

/// Tolerances of risk add up, so each of n players is about n times as averse as a lone one.
void add_players(const GenerateOptions& options, Market& market) {
  Random random(options.seed, Stream::players);
  const double lone = market_risk_aversion(market);
  const auto aversion = [&](int players) {
    return three_digits(players == 1 ? lone : lone * players * random.between(0.6, 1.6));
  };
  for (int k = 0; k < options.producers; ++k) {
    market.producers.push_back({fmt::format("producer-{}", k + 1), aversion(options.producers)});
  }
  std::vector<double> sizes(options.consumers);
  for (double& size : sizes) size = random.between(1, 3);
  const double total = std::accumulate(sizes.begin(), sizes.end(), 0.0);
  double left = 1;
  for (int k = 0; k < options.consumers; ++k) {
    const double share = rounded(k + 1 == options.consumers ? left : sizes[k] / total, 1e7);
    left -= share;
    market.consumers.push_back(
        {fmt::format("consumer-{}", k + 1), aversion(options.consumers), share});
  }
  Random owners(options.seed, Stream::owners);
  for (int r = 0; r < options.plants; ++r) {
    const int owner = r < options.producers ? r : owners.below(options.producers);
    market.plants[r].owner = market.producers[owner].name;
  }
}

ParametricRisk parametric_risk() {
  return {.volatility = {{"power", 10}, {"gas", 0.13}, {"coal", 9}, {"oil", 8}, {"carbon", 2}},
          .correlation = {{{"power", "gas"}, 0.7},
                          {{"power", "coal"}, 0.3},
                          {{"power", "carbon"}, 0.2},
                          {{"gas", "coal"}, 0.3},
                          {{"gas", "oil"}, 0.2}},
          .noise = {{"power", ByProduct{{"spot", 9}}},
                    {"gas", ByProduct{{"spot", 0.03}}},
                    {"coal", 0.5},
                    {"oil", 0.5},
                    {"carbon", 0.1}},
          .noise_half_life_hours = 4};
}

/// A price with the figures that parametric risk gives it.
struct Price {
  int commodity;
  int product;
  int first_period;
  double years;
  double walk;  ///< The standard deviation of the random walk when it is traded.
  double noise;
};

std::vector<Price> list_prices(const Market& market, const RiskParameters& risk) {
  const std::vector<Contract> all = contracts(market);
  std::vector<Price> prices;
  for (int a = 0; a < risk.walk.size(); ++a) {
    for (const Contract& contract : all) {
      const double years = years_after(market, contract.traded);
      prices.push_back({a, contract.product, contract.periods.front(), years,
                        std::sqrt(risk.walk[a][a] * years), risk.noise[a][contract.product]});
    }
  }
  return prices;
}

/// Two factors move whole commodities, and two tilt the spot prices within a day.
FactorRisk factor_risk(const Market& market, Random random) {
  constexpr std::array energy = {0.8, 0.85, 0.35, 0.25, 0.2};
  constexpr std::array solid_fuel = {0.2, 0.0, 0.75, 0.1, 0.45};
  FactorRisk risk{.loadings = std::vector<std::vector<double>>(4)};
  for (const Price& price : list_prices(market, risk_parameters(market, parametric_risk()))) {
    const double phase = turn * (price.first_period % 48) / 48;
    const std::array loadings = {
        energy[price.commodity] * price.walk, solid_fuel[price.commodity] * price.walk,
        0.6 * price.noise * std::cos(phase), 0.6 * price.noise * std::sin(phase)};
    for (int f = 0; f < loadings.size(); ++f) {
      risk.loadings[f].push_back(rounded(loadings[f] * random.between(0.85, 1.15), 1e6));
    }
    const double specific = 0.2 * price.walk * price.walk + 0.6 * price.noise * price.noise;
    risk.specific_variance.push_back(rounded(specific, 1e8));
  }
  return risk;
}

/// The parametric covariance plus an error of estimation in every entry, which leaves it full
/// rank and with no structure. The error is I + E in scaled prices, where E is random with a norm
/// of about 0.6, and so is positive definite itself.
CovarianceRisk dense_risk(const Market& market, Random random) {
  const RiskParameters risk = risk_parameters(market, parametric_risk());
  const std::vector<Price> prices = list_prices(market, risk);
  const size_t n = prices.size();
  checks::count(n, max_covariance_prices, "risk", "prices in a dense covariance");
  std::vector<double> error_scale;
  for (const Price& price : prices)
    error_scale.push_back(0.3 * std::hypot(price.walk, price.noise));
  const double halvings_per_period = period_hours(market) / risk.half_life_hours;
  const double error_reach = 0.5 / std::sqrt(n);
  qp::SymmetricMatrix matrix{static_cast<int>(n), std::vector<double>(n * n)};
  for (size_t i = 0; i < n; ++i) {
    for (size_t j = 0; j <= i; ++j) {
      const Price& a = prices[i];
      const Price& b = prices[j];
      double value = risk.walk[a.commodity][b.commodity] * std::min(a.years, b.years);
      if (a.commodity == b.commodity && a.product == b.product) {
        const int apart = std::abs(a.first_period - b.first_period);
        value += a.noise * b.noise * std::exp2(-apart * halvings_per_period);
      }
      const double error = i == j ? 1 : random.between(-error_reach, error_reach);
      value += error_scale[i] * error_scale[j] * error;
      matrix.values[i * n + j] = matrix.values[j * n + i] = rounded(value, 1e9);
    }
  }
  return {std::make_shared<const qp::SymmetricMatrix>(std::move(matrix))};
}

void check(const GenerateOptions& options) {
  checks::number(options.plants, {1, max_plants}, "plants");
  checks::number(options.periods, {1, max_periods}, "periods");
  checks::number(options.producers, {1, max_players - 1}, "producers");
  checks::number(options.consumers, {1, 1.0 * max_players - options.producers}, "consumers");
  validate_fleet_size(options.plants, options.periods);
}

}  // namespace

Market generate(const GenerateOptions& options) {
  check(options);
  const Time start = std::chrono::sys_days(std::chrono::year(2025) / 1 / 1);
  Market market{
      .name = fmt::format("Synthetic market: {} plants, {} half hours", options.plants,
                          options.periods),
      .currency = "GBP",
      .as_of = start - std::chrono::days(60),
      .delivery = {.start = start, .periods = options.periods, .period_minutes = period_minutes},
      .fuels = {{"gas", "therm", 0.7}, {"coal", "tonne", 60.0}, {"oil", "MWh", 45.0}},
      .carbon_price = 5.0};
  const auto product = [](const char* name, Covers covers, double lead_hours) {
    return Product{
        .name = name, .covers = covers, .lead_hours = lead_hours, .spread = 0.1, .impact = 1e-4};
  };
  market.products = {product("month_ahead", options.blocks, 30 * 24),
                     product("spot", Covers::period, 0)};

  Random fleet(options.seed, Stream::fleet);
  double capacity_mw = 0;
  for (int r = 0; r < options.plants; ++r) {
    market.plants.push_back(make_plant(r, options.startup_costs, fleet));
    capacity_mw += market.plants.back().capacity_mw;
  }
  market.delivery.demand_mw =
      make_demand(options.periods, capacity_mw, {options.seed, Stream::demand});
  add_players(options, market);

  const Random random(options.seed, Stream::risk);
  if (options.risk == RiskForm::parametric) market.risk = parametric_risk();
  if (options.risk == RiskForm::factors) market.risk = factor_risk(market, random);
  if (options.risk == RiskForm::dense) market.risk = dense_risk(market, random);
  return market;
}

}  // namespace powereq
