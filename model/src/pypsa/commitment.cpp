// PyPSA's linearised commitment: a status u from 0 to 1, with low u <= p <= high u. With steady
// limits, a plant's online capacity is high u. Where starts are free, u is p / high and needs no
// variable.
#include <cmath>

#include "pypsa/offers.hpp"

namespace powereq::input::pypsa {
namespace {

/// The limits of the snapshots in which it may be online. Where they cross, it must be off.
Range when_online(const Range& range) {
  Range online;
  for (int j = 0; j < std::ssize(range.low); ++j) {
    if (range.low[j] > range.high[j]) continue;
    online.low.push_back(range.low[j]);
    online.high.push_back(range.high[j]);
  }
  return online;
}

/// PyPSA ties each snapshot to the one before by rows that are linear in the two statuses, so they
/// hold throughout if they hold at a start, at a stop, and while it stays online. Returns whether
/// those of the ramp limits may not.
bool ramps_can_bind(const Component& generator, const Offer& offer, bool starts_are_free) {
  const auto limits = [&](const std::string& attribute) {
    std::vector<double> shares = generator.series(attribute, NAN);
    for (double& share : shares) share = std::isnan(share) ? 1 : share;
    return scaled(std::move(shares), offer.nominal);
  };
  const std::vector<double> up = limits("ramp_limit_up"), down = limits("ramp_limit_down");
  const double start = generator.number("ramp_limit_start_up").value_or(1) * offer.nominal;
  const double stop = generator.number("ramp_limit_shut_down").value_or(1) * offer.nominal;
  bool binds = false;
  // The least and the most output for a status of 1, or NaN, which passes every test, if it is off.
  double least = offer.was_online ? offer.initial.value_or(NAN) : NAN, most = least;
  for (int j = 0; j < std::ssize(up); ++j) {
    binds |= crosses(start - up[j], least) || crosses(most, stop);
    // Where a start costs what a stop does, PyPSA adds rows to tighten the relaxation.
    if (starts_are_free && crosses(offer.low[j], least)) {
      generator.omit(Omission::commitment,
                     "a p_min_pu above the p_max_pu or p_init before it does not slow a start");
    }
    const bool is_off = offer.low[j] > offer.high[j] || (starts_are_free && offer.high[j] == 0);
    most = is_off ? NAN : offer.high[j];
    least = is_off || starts_are_free ? most : offer.low[j];
    binds |= crosses(most, start) || crosses(stop - down[j], least);
    binds |= starts_are_free && crosses(2 * (stop - down[j]), offer.low[j] + most);
  }
  return binds;
}

void add_free_starts(const Component& generator, Offer& offer) {
  const std::vector<double> costs = generator.series("stand_by_cost", 0);
  if (std::ranges::min(costs) < 0)
    generator.omit(Omission::commitment, "a negative stand_by_cost is left out");
  for (int j = 0; j < std::ssize(costs); ++j) {
    if (costs[j] > 0 && offer.high[j] > 0) offer.cost[j] += costs[j] / offer.high[j];
  }
}

void add_paid_starts(const Component& generator, const Range& online, double cost, Offer& offer) {
  if (!is_constant(online.low) || !is_constant(online.high) || generator.has("p_set")) {
    generator.omit(Omission::commitment,
                   "p_min_pu, p_max_pu or p_set varies, and starts are paid by the MW");
  }
  const Network& network = generator.network();
  // PyPSA weights the cost of energy and not that of a start.
  offer.start_cost = cost * network.hours() / usual_value(network.weightings());
  offer.stand_by_cost = generator.steady_cost("stand_by_cost", Omission::commitment);
  offer.nominal = std::ranges::max(online.high);
  offer.min_stable = std::ranges::min(online.low);
}

}  // namespace

void allow_stops(Range& range) {
  for (int j = 0; j < std::ssize(range.low); ++j) {
    const bool is_off = range.low[j] > range.high[j];
    range.low[j] = is_off ? 0 : std::min(range.low[j], 0.0);
    range.high[j] = is_off ? 0 : std::max(range.high[j], 0.0);
  }
}

bool read_commitment(const Component& generator, Offer& offer) {
  const auto omit = [&](const std::string& what) { generator.omit(Omission::commitment, what); };
  const Range online = when_online(offer);
  if (online.low.empty()) return false;
  generator.note("commitment is relaxed, as with linearized_unit_commitment=True");
  if (generator.flag("p_nom_extendable") || generator.number("p_nom_mod") > 0)
    omit("an extendable or modular generator is committed as one fixed unit");
  for (const std::string attribute : {"min_up_time", "min_down_time"}) {
    if (generator.number(attribute) > 1) omit(attribute + " is left out");
  }
  offer.was_online = generator.number("down_time_before").value_or(0) <= 0 &&
                     generator.number("up_time_before").value_or(1) >= 1;
  if (!offer.was_online) offer.initial.reset();

  const double stop_cost = generator.steady_cost("shut_down_cost", Omission::commitment);
  if (stop_cost > 0) omit("shut_down_cost is paid at each start instead");
  const double cost = generator.steady_cost("start_up_cost", Omission::commitment) + stop_cost;
  const double most = std::ranges::max(online.high);
  if (std::ranges::min(online.low) < 0 || (cost > 0 && generator.number("sign").value_or(1) < 0) ||
      !generator.curve("marginal_cost").empty()) {
    omit("a generator that draws power or has a piecewise cost starts and stops freely");
    return true;
  }
  const bool has_limits = generator.has("ramp_limit_up") || generator.has("ramp_limit_down") ||
                          generator.number("ramp_limit_start_up") ||
                          generator.number("ramp_limit_shut_down");
  const bool binds = ramps_can_bind(generator, offer, cost == 0);
  if (binds && has_limits) {
    generator.omit(Omission::ramps,
                   "ramp_limit_up and ramp_limit_down hold whatever is online, and "
                   "ramp_limit_start_up and ramp_limit_shut_down are left out");
  } else if (binds && cost == 0) {
    omit("a p_max_pu or p_init beyond p_nom does not slow a start or a stop");
  }
  cost > 0 && most > 0 ? add_paid_starts(generator, online, cost, offer)
                       : add_free_starts(generator, offer);
  return binds;
}

}  // namespace powereq::input::pypsa
