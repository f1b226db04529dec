// The part of `validate` that knows no asset.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/names.hpp"
#include "base/time.hpp"
#include "market/checks.hpp"
#include "market/terms.hpp"

namespace powereq {
namespace {

using namespace checks;

constexpr Time earliest = std::chrono::sys_days(std::chrono::year(1900) / 1 / 1);
constexpr Time latest = std::chrono::sys_days(std::chrono::year(2200) / 1 / 1);
constexpr double max_lead_hours = 300 * 366 * 24;
constexpr double max_discount_exponent = 20;
constexpr double share_tolerance = 1e-6;

void check_time(Time time, std::string_view place) {
  if (time < earliest || time > latest) refuse(place, "must lie in the years 1900 to 2199");
}

void check_product(const Product& product) {
  const std::string place = "product." + product.name;
  if (product.traded.has_value() == product.lead_hours.has_value()) {
    refuse(place, "needs exactly one of traded and lead_hours");
  }
  if (product.traded) check_time(*product.traded, place + ".traded");
  if (product.lead_hours) {
    if (*product.lead_hours < 0) {
      refuse(place + ".lead_hours", "is negative, so its contracts are traded after delivery");
    }
    number(*product.lead_hours, {0, max_lead_hours}, place, ".lead_hours");
  }
  number(product.spread, not_negative, place, ".spread");
  number(product.impact, not_negative, place, ".impact");
}

void check_trading_times(const Market& market, const std::vector<Contract>& all) {
  for (const Contract& contract : all) {
    const bool late = contract.traded > contract.delivery_start;
    if (!late && contract.traded >= market.as_of) continue;
    const Product& product = market.products[contract.product];
    refuse("product." + product.name + (product.traded ? ".traded" : ".lead_hours"),
           fmt::format("the contract for {} is traded at {}, {}",
                       format_time(contract.delivery_start), format_time(contract.traded),
                       late ? "after delivery begins"
                            : "before as_of (" + format_time(market.as_of) + ")"));
  }
}

void check_zone(const Market& market, const ZoneView& zone) {
  const std::string place = zone.name.empty() ? "delivery" : "zone." + zone.name;
  series(market, zone.demand_mw, any_number, place + ".demand");
  const auto check_observed = [&](const std::vector<double>& values, const std::string& column) {
    if (values.empty()) return;
    series(market, values, any_number, place + ".observed, " + column, true);
  };
  check_observed(zone.observed.price, "price");
  for (const auto& [fuel, mw] : zone.observed.fuel_mw) check_observed(mw, fuel + "_mw");
}

void check_zones(const Market& market) {
  for (const Zone& zone : market.zones) {
    const bool is_fuel = index_of(market.fuels, zone.name) < market.fuels.size();
    if (zone.name == "power" || zone.name == "carbon" || is_fuel)
      refuse("zone." + zone.name, "a zone is a commodity, and this name is taken; rename it");
  }
  for (int z = 0; z < zone_count(market); ++z) check_zone(market, zone_at(market, z));
  if (market.zones.empty()) return;
  const Observed& observed = market.delivery.observed;
  constexpr std::string_view cause = "with zones, each has its own; move it to a [zone.NAME]";
  if (!market.delivery.demand_mw.empty()) refuse("delivery.demand", cause);
  if (!observed.price.empty() || !observed.fuel_mw.empty()) refuse("delivery.observed", cause);
  if (market.reserve) refuse("reserve", cause);
}

void check_curve(const Market& market, const PriceCurve& curve, const std::string& place) {
  if (const auto* flat = std::get_if<double>(&curve)) return number(*flat, any_number, place);
  if (const auto* by_period = std::get_if<std::vector<double>>(&curve)) {
    return series(market, *by_period, any_number, place);
  }
  const auto& by_product = std::get<ByProduct>(curve);
  const std::vector<std::string> products = names_of(market.products);
  for (const auto& [product, price] : by_product) {
    known(product, products, place, "product");
    number(price, any_number, place, "." + product);
  }
  for (const std::string& product : products) {
    if (!by_product.contains(product)) refuse(place, "has no price for " + input::quote(product));
  }
}

void check_fuels(const Market& market) {
  for (const Fuel& fuel : market.fuels) {
    if (fuel.name == "power" || fuel.name == "carbon") {
      refuse("fuel." + fuel.name, "power and carbon are commodities already; rename the fuel");
    }
    if (fuel.traded) check_curve(market, fuel.price, "fuel." + fuel.name + ".price");
  }
  check_curve(market, market.carbon_price, "carbon.price");
}

void check_players(const Market& market) {
  if (market.producers.empty()) refuse("producer", "the market needs at least one");
  if (market.consumers.empty()) refuse("consumer", "the market needs at least one");
  count(market.producers.size() + market.consumers.size(), max_players, "producer and consumer",
        "players");
  distinct(names_of(market.producers), "producer");
  distinct(names_of(market.consumers), "consumer");
  for (const Producer& producer : market.producers) {
    number(producer.risk_aversion, not_negative, "producer." + producer.name, ".risk_aversion");
  }
  for (const Consumer& consumer : market.consumers) {
    const std::string place = "consumer." + consumer.name;
    number(consumer.risk_aversion, not_negative, place, ".risk_aversion");
    number(consumer.share, fraction, place, ".share");
    number(consumer.retail_price, any_number, place, ".retail_price");
    if (!consumer.zone.empty()) zone(market, consumer.zone, place + ".zone");
  }
}

void check_shares(const Market& market, int zone) {
  const ZoneView view = zone_at(market, zone);
  const bool has_demand = std::ranges::any_of(view.demand_mw, [](double mw) { return mw != 0; });
  if (!market.zones.empty() && !has_demand) return;
  double shares = 0;
  for (const Consumer& consumer : market.consumers)
    shares += buys_in(market, consumer, zone) ? consumer.share : 0;
  if (std::abs(shares - 1) <= 1.001 * share_tolerance) return;
  refuse("consumer.*.share",
         fmt::format("the shares{} sum to {:.10g}, not 1", view.in_words(), shares));
}

}  // namespace

void validate_horizon(const Delivery& delivery) {
  number(delivery.periods, {.low = 1}, "delivery.periods");
  count(delivery.periods, max_periods, "delivery.periods", "periods");
  number(delivery.period_minutes, {1, max_period_minutes}, "delivery.period_minutes");
  check_time(delivery.start, "delivery.start");
  check_time(delivery.start + std::chrono::minutes(delivery.period_minutes) * delivery.periods,
             "delivery.periods: the end of the horizon");
}

void validate_schedule(const Market& market) {
  validate_horizon(market.delivery);
  check_time(market.as_of, "as_of");
  if (market.as_of > market.delivery.start) {
    refuse("as_of", fmt::format("{} is after delivery.start ({})", format_time(market.as_of),
                                format_time(market.delivery.start)));
  }
  number(market.interest_rate, any_number, "interest_rate");
  const double years = years_after(market, period_start(market, market.delivery.periods));
  if (std::abs(market.interest_rate) * years > max_discount_exponent) {
    refuse("interest_rate", fmt::format("{} a year for {:.3g} years is beyond discounting; "
                                        "write 5% as 0.05",
                                        market.interest_rate, years));
  }
  if (market.products.empty()) refuse("product", "the market needs at least one");
  count(market.products.size(), max_products, "product", "products");
  count(market.fuels.size(), max_fuels, "fuel", "fuels");
  count(market.zones.size(), max_zones, "zone", "zones");
  distinct(names_of(market.products), "product");
  distinct(names_of(market.fuels), "fuel");
  distinct(names_of(market.zones), "zone");
  std::for_each(market.products.begin(), market.products.end(), check_product);
}

void validate_fleet_size(std::int64_t assets, int periods, const std::string& key) {
  const std::string what = key == "storage" ? "stores" : key;
  count(assets, max_plants, "fleet." + key, what);
  count(assets * periods, max_plant_periods, "fleet." + key, what + " times periods");
}

void checks::trade(const Market& market, const std::vector<Contract>& all) {
  check_trading_times(market, all);
  number(market.trade_limit_mw.value_or(0), not_negative, "trade_limit_mw");
  number(market.value_of_lost_load.value_or(0), not_negative, "value_of_lost_load");
  check_zones(market);
  check_fuels(market);
  check_players(market);
  for (int z = 0; z < zone_count(market); ++z) check_shares(market, z);
}

}  // namespace powereq
