// From one generator to its offers. Each step follows the constraints of PyPSA 1.4.
#include <cmath>

#include "pypsa/offers.hpp"

namespace powereq::input::pypsa {
namespace {

/// Unset unless each snapshot's output is a choice of its own, at a cost per MWh.
Margin margin_of(const Component& generator, double sign) {
  if (!generator.flag("p_nom_extendable")) return {};
  for (const char* attribute : {"p_set", "ramp_limit_up", "ramp_limit_down", "ramp_limit_start_up",
                                "ramp_limit_shut_down"}) {
    if (generator.has(attribute)) return {};
  }
  if (std::ranges::max(generator.series("marginal_cost_quadratic", 0)) > 0) return {};
  return [sign, zone = generator.zone(), weights = generator.network().weightings(),
          low = generator.series("p_min_pu", 0), high = generator.series("p_max_pu", 1),
          cost = generator.series("marginal_cost", 0)](const Equilibrium& trial) {
    const auto spot = spot_of(trial, zone, static_cast<int>(cost.size()));
    double margin = 0;
    for (int j = 0; j < std::ssize(cost); ++j) {
      const double gain = sign * spot[j].price - cost[j];
      margin += weights[j] * gain * (gain > 0 ? high[j] : low[j]);
    }
    return margin;
  };
}

/// The loosest limit of any snapshot. `at_switch` is the limit at a start or a stop.
std::optional<double> ramp_limit(const Component& generator, const Offer& offer, double p_nom,
                                 const std::string& attribute, const std::string& at_switch) {
  std::vector<double> limits = generator.series(attribute, NAN);
  if (!offer.initial) limits.erase(limits.begin());
  if (limits.empty()) return std::nullopt;
  // PyPSA takes a missing limit as 1 once the other is given.
  const double missing = generator.number(at_switch) ? 1 : HUGE_VAL;
  for (double& limit : limits) limit = std::isnan(limit) ? missing : limit;
  if (std::ranges::min(limits) < 0) generator.refuse(attribute + " is negative");
  if (!is_constant(limits))
    generator.omit(Omission::ramps, attribute + " varies, and its loosest value is used");
  const double loosest = std::ranges::max(limits), mw = loosest == 0 ? 0 : loosest * p_nom;
  return std::isfinite(mw) ? std::optional(mw) : std::nullopt;
}

/// The curve with the greatest convex cost below that of `curve`.
std::vector<Breakpoint> convex_envelope(const std::vector<Breakpoint>& curve) {
  std::vector<Breakpoint> hull = {curve.front()};
  for (Breakpoint next : curve) {
    if (next.p_pu == hull.back().p_pu) continue;
    while (hull.size() > 1 && hull.back().value > next.value) {
      const Breakpoint last = hull.back();
      hull.pop_back();
      const double share = (next.p_pu - last.p_pu) / (next.p_pu - hull.back().p_pu);
      next.value = last.value + share * (next.value - last.value);
    }
    hull.push_back(next);
  }
  return hull;
}

/// A convex cost is that of a row of plants, each dearer than the last.
std::vector<Offer> steps_of(const Component& generator, Offer offer,
                            const std::vector<Breakpoint>& curve) {
  const std::vector<Breakpoint> hull = convex_envelope(curve);
  if (hull.size() < 2)
    generator.refuse("its piecewise marginal_cost needs two different breakpoints");
  if (!std::ranges::is_sorted(curve.begin() + 1, curve.end(), {}, &Breakpoint::value))
    generator.omit(Omission::costs, "a piecewise marginal_cost that falls is made convex");
  if (offer.ramp_up || offer.ramp_down)
    generator.omit(Omission::ramps, "ramp limits beside a piecewise marginal_cost are left out");
  offer.ramp_up = offer.ramp_down = std::nullopt;
  generator.note("each step of a piecewise marginal_cost is a plant");
  if (crosses(std::ranges::max(offer.low), hull.back().p_pu * offer.nominal) ||
      crosses(hull.front().p_pu * offer.nominal, std::ranges::min(offer.high)))
    generator.refuse("its piecewise marginal_cost does not reach its range of output");
  std::vector<Offer> steps;
  for (int k = 1; k < std::ssize(hull); ++k) {
    Offer& step = steps.emplace_back(offer);
    const double from = hull[k - 1].p_pu * offer.nominal, to = hull[k].p_pu * offer.nominal;
    const double below = k == 1 ? 0 : from;
    const auto within = [&](double& power) { power = std::clamp(power, from, to) - below; };
    step.nominal = to - from;
    std::ranges::for_each(step.low, within);
    std::ranges::for_each(step.high, within);
    std::ranges::fill(step.cost, hull[k].value + 2 * offer.quadratic_cost * below);
  }
  return steps;
}

/// From a generator's own unit of power, which `sign` turns into MW supplied.
void convert_to_mw(Offer& offer, double sign) {
  if (sign < 0) {
    std::swap(offer.low, offer.high);
    std::swap(offer.ramp_up, offer.ramp_down);
  }
  offer.low = scaled(std::move(offer.low), sign);
  offer.high = scaled(std::move(offer.high), sign);
  for (double& cost : offer.cost) cost /= sign;
  offer.quadratic_cost /= sign * sign;
  if (offer.initial) *offer.initial *= sign;
  if (offer.ramp_up) *offer.ramp_up *= std::abs(sign);
  if (offer.ramp_down) *offer.ramp_down *= std::abs(sign);
  offer.nominal *= std::abs(sign);
  offer.min_stable *= std::abs(sign);
}

}  // namespace

std::vector<Offer> offers_of(const Component& generator) {
  const double sign = generator.number("sign").value_or(1);
  if (sign == 0 || std::isinf(sign)) generator.refuse("its sign must be finite and not 0");
  const std::vector<Breakpoint> curve = generator.curve("marginal_cost");
  const bool committable = generator.flag("committable");
  Offer offer = {generator.range("p_nom", generator.series("p_min_pu", 0),
                                 generator.series("p_max_pu", 1), margin_of(generator, sign))};
  const double p_nom = offer.nominal;
  if (std::isinf(p_nom) && (committable || !curve.empty()))
    generator.refuse("p_nom is infinite; give a finite capacity");
  offer.cost = generator.series("marginal_cost", 0);
  offer.quadratic_cost = generator.steady_cost("marginal_cost_quadratic", Omission::costs);
  offer.initial = generator.number("p_init");
  if (!committable || read_commitment(generator, offer)) {
    offer.ramp_up = ramp_limit(generator, offer, p_nom, "ramp_limit_up", "ramp_limit_start_up");
    offer.ramp_down =
        ramp_limit(generator, offer, p_nom, "ramp_limit_down", "ramp_limit_shut_down");
  }
  if (committable) allow_stops(offer);
  generator.follow_p_set(offer);
  std::vector<Offer> offers =
      curve.empty() ? std::vector{offer} : steps_of(generator, offer, curve);
  for (Offer& step : offers) convert_to_mw(step, sign);
  return offers;
}

}  // namespace powereq::input::pypsa
