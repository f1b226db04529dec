// From one generator to its offers. Each step follows the constraints of PyPSA 1.4, with
// linearised unit commitment, and notes where a plant cannot.
#include <fmt/core.h>

#include <cmath>

#include "pypsa/offers.hpp"

namespace powereq::input::pypsa {
namespace {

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

/// From a generator's own unit of power, which `sign` turns into MW supplied.
void convert_to_mw(Offer& offer, double sign) {
  if (sign < 0) {
    std::swap(offer.low, offer.high);
    std::swap(offer.ramp_up, offer.ramp_down);
  }
  for (double& power : offer.low) power *= sign;
  for (double& power : offer.high) power *= sign;
  for (double& cost : offer.cost) cost /= sign;
  offer.quadratic_cost /= sign * sign;
  if (offer.initial) *offer.initial *= sign;
  if (offer.ramp_up) *offer.ramp_up *= std::abs(sign);
  if (offer.ramp_down) *offer.ramp_down *= std::abs(sign);
  offer.nominal *= std::abs(sign);
  offer.min_stable *= std::abs(sign);
  offer.fuel_per_mwh = sign > 0 ? offer.fuel_per_mwh / sign : 0;
}

class GeneratorReader : Component {
 public:
  explicit GeneratorReader(const Component& generator) : Component(generator) {}

  std::vector<Offer> run() {
    const double sign = number("sign").value_or(1);
    if (sign == 0 || std::isinf(sign)) refuse("its sign must be finite and not 0");
    const double efficiency = number("efficiency").value_or(1);
    const std::vector<Breakpoint> curve = Component::curve("marginal_cost");
    p_nom_ = capacity("p_nom");
    offer_ = {.name = name(),
              .bus = text("bus"),
              .carrier = text("carrier"),
              .fuel_per_mwh = efficiency > 0 ? 1 / efficiency : 0,
              .nominal = p_nom_,
              .low = series("p_min_pu", 0),
              .high = series("p_max_pu", 1),
              .cost = series("marginal_cost", 0),
              .quadratic_cost = steady_cost("marginal_cost_quadratic")};
    if (!curve.empty()) std::ranges::fill(offer_.cost, 0);

    committable_ = flag("committable");
    if (std::isinf(p_nom_) && (committable_ || !curve.empty())) {
      refuse("p_nom is infinite; give a finite capacity");
    }
    read_ramps();
    if (committable_) read_commitment(sign);
    set_range();
    std::vector<Offer> offers = curve.empty() ? std::vector{offer_} : steps_of(curve);
    for (Offer& offer : offers) {
      convert_to_mw(offer, sign);
      if (std::ranges::all_of(offer.low, [](double mw) { return std::isfinite(mw); })) continue;
      refuse("its least output is infinite; give a finite p_nom and p_min_pu");
    }
    return offers;
  }

 private:
  /// The loosest limit of any snapshot. `at_switch` is the limit at a start or a stop.
  std::optional<double> ramp_limit(const std::string& attribute, const std::string& at_switch) {
    std::vector<double> limits = series(attribute, NAN);
    if (limits.size() > 1 && !offer_.initial) limits.erase(limits.begin());
    // PyPSA takes a missing limit as 1 once the other is given.
    const double missing = number(at_switch) ? 1 : qp::infinity;
    std::ranges::replace_if(
        limits, [](double limit) { return std::isnan(limit); }, missing);
    if (!is_constant(limits)) note(attribute + " varies, and its loosest value is used throughout");
    const double loosest = std::ranges::max(limits);
    if (loosest < 0) refuse(attribute + " is negative");
    return std::isfinite(loosest * p_nom_) ? std::optional(loosest * p_nom_) : std::nullopt;
  }

  void read_ramps() {
    offer_.initial = number("p_init");
    offer_.ramp_up = ramp_limit("ramp_limit_up", "ramp_limit_start_up");
    offer_.ramp_down = ramp_limit("ramp_limit_down", "ramp_limit_shut_down");
  }

  /// Still per unit. A plant is online in MW of what it can produce, so its start is that of the
  /// highest p_max_pu.
  void read_commitment(double sign) {
    note("Commitment is relaxed, as with linearized_unit_commitment=True");
    for (const std::string attribute : {"min_up_time", "min_down_time"}) {
      if (number(attribute) > 1) note(attribute + " is left out");
    }
    const Shape shape = shape_when_online();
    const double least = shape.least, most = shape.most;
    const double stop_cost = steady_cost("shut_down_cost");
    if (stop_cost > 0) note("shut_down_cost is paid at each start instead");
    double start_cost = most * p_nom_ > 0 ? steady_cost("start_up_cost") + stop_cost : 0;
    if (sign < 0 && start_cost > 0) {
      note("start_up_cost is left out, as the sign is negative");
      start_cost = 0;
    }
    if (start_cost > 0) {
      // PyPSA weights the cost of energy and not that of a start.
      offer_.start_cost =
          start_cost * network().horizon().period_minutes / 60 / network().weighting();
      offer_.nominal = most * p_nom_;
      offer_.min_stable = std::max(least, 0.0) * p_nom_;
    }
    // With free starts PyPSA adds constraints, which bind only if one range lies clear of the next.
    if (start_cost > 0 ? !shape.steady : shape.highest_least > shape.lowest_most) {
      note("Commitment ignores that p_min_pu, p_max_pu or p_set varies");
    }
    if (offer_.initial && *offer_.initial < shape.highest_least * p_nom_ && !was_off()) {
      note("Commitment ignores that p_init is below p_min_pu");
    }
    if (least < 0 || most > 1) note("Commitment ignores that p_min_pu < 0 or p_max_pu > 1");
    add_stand_by_cost();
    read_switching();
    for (double& low : offer_.low) low = std::min(low, 0.0);
  }

  /// The extremes of p_min_pu and p_max_pu.
  struct Shape {
    double least = qp::infinity;
    double most = 0;
    double highest_least = 0;
    double lowest_most = qp::infinity;
    bool steady = true;
  };

  /// Also closes the snapshots in which the limits cross, since they force the generator off.
  Shape shape_when_online() {
    Shape shape;
    const std::vector<double> fixed = series("p_set", NAN);
    for (int j = 0; j < std::ssize(fixed); ++j) {
      double &low = offer_.low[j], &high = offer_.high[j];
      shape.steady &= std::isnan(fixed[j]);
      if (low > high) {
        low = high = 0;
        continue;
      }
      shape.steady &= std::isinf(shape.least) || (low == shape.least && high == shape.most);
      shape.least = std::min(shape.least, low);
      shape.most = std::max(shape.most, high);
      shape.highest_least = std::max(shape.highest_least, low);
      shape.lowest_most = std::min(shape.lowest_most, high);
      high = std::max(high, 0.0);
    }
    return shape;
  }

  /// With free starts no more is online than produces, so standing by is a cost per MWh.
  void add_stand_by_cost() {
    const std::vector<double> costs = series("stand_by_cost", 0);
    for (int j = 0; j < std::ssize(costs); ++j) {
      if (costs[j] == 0 || offer_.high[j] * p_nom_ == 0) continue;
      offer_.cost[j] += costs[j] / (offer_.high[j] * p_nom_);
      if (offer_.start_cost > 0 || costs[j] < 0) {
        note("stand_by_cost is paid per MWh, as at full output");
      }
    }
  }

  bool was_off() const {
    return number("down_time_before") > 0 || number("up_time_before").value_or(1) < 1;
  }

  /// The state before the first snapshot, and the limits on ramps at starts and stops.
  void read_switching() {
    if (was_off() && offer_.start_cost > 0) {
      note(
          "A start in the first snapshot is free, though up_time_before or down_time_before "
          "says that it begins offline");
    }
    const double at_start = number("ramp_limit_start_up").value_or(1);
    const double at_stop = number("ramp_limit_shut_down").value_or(1);
    if (offer_.ramp_up >= p_nom_) offer_.ramp_up.reset();
    if (offer_.ramp_down >= p_nom_) offer_.ramp_down.reset();
    if (!offer_.ramp_up && !offer_.ramp_down && at_start == 1 && at_stop == 1) return;
    if (offer_.start_cost == 0 && at_start >= 1 && at_stop >= 1) {
      note(
          "ramp_limit_up and ramp_limit_down are left out, since free starts and stops, within "
          "ramp_limit_start_up and ramp_limit_shut_down, get round them");
      offer_.ramp_up = offer_.ramp_down = std::nullopt;
      return;
    }
    note(
        "ramp_limit_start_up and ramp_limit_shut_down are left out, and ramp_limit_up and "
        "ramp_limit_down hold whatever is online");
    if (!was_off()) return;
    offer_.initial = offer_.ramp_up >= at_start * p_nom_ ? std::optional(0.0) : std::nullopt;
  }

  /// Leaves per-unit values behind.
  void set_range() {
    offer_.low = scaled(offer_.low, p_nom_);
    offer_.high = scaled(offer_.high, p_nom_);
    const std::vector<double> fixed = series("p_set", NAN);
    for (int j = 0; j < std::ssize(fixed); ++j) {
      double &low = offer_.low[j], &high = offer_.high[j];
      if (low > high) refuse(fmt::format("p_min_pu is above p_max_pu in snapshot {}", j));
      if (std::isnan(fixed[j])) continue;
      const double rounding = 1e-6 * std::abs(fixed[j]);
      if (fixed[j] < low - rounding || fixed[j] > high + rounding) {
        note("p_set is followed beyond p_min_pu or p_max_pu, which PyPSA finds infeasible");
      }
      low = high = fixed[j];
    }
  }

  /// A convex cost is that of a row of plants, each dearer than the last.
  std::vector<Offer> steps_of(const std::vector<Breakpoint>& curve) {
    std::vector<Breakpoint> hull = convex_envelope(curve);
    if (hull.size() < 2) refuse("its piecewise marginal_cost needs two different breakpoints");
    if (!std::ranges::is_sorted(curve.begin() + 1, curve.end(), {}, &Breakpoint::value)) {
      note("A piecewise marginal_cost that falls is replaced by its convex envelope");
    }
    if (committable_ || offer_.ramp_up || offer_.ramp_down) {
      note("The steps of a piecewise marginal_cost ramp and start apart from one another");
    }
    if (offer_.quadratic_cost > 0) note("marginal_cost_quadratic is left out beside a curve");
    offer_.quadratic_cost = 0;
    note_exact("Each step of a piecewise marginal_cost is a plant");
    const double first = hull.front().p_pu * p_nom_, last = hull.back().p_pu * p_nom_;
    if (std::ranges::max(offer_.low) > last || std::ranges::min(offer_.high) < first) {
      refuse("its piecewise marginal_cost does not reach its range of output");
    }
    std::vector<Offer> steps;
    for (int k = 1; k < std::ssize(hull); ++k) {
      Offer& step = steps.emplace_back(offer_);
      const double from = hull[k - 1].p_pu * p_nom_, to = hull[k].p_pu * p_nom_;
      const auto within = [&](double& power) {
        power = std::clamp(power, from, to) - (k == 1 ? 0 : from);
      };
      step.step = k;
      step.nominal = to - from;
      std::ranges::for_each(step.low, within);
      std::ranges::for_each(step.high, within);
      if (step.initial) within(*step.initial);
      for (double& cost : step.cost) cost += hull[k].value;
      const double share = offer_.nominal > 0 ? step.nominal / offer_.nominal : 0;
      step.start_cost *= share;
      step.min_stable *= share;
    }
    return steps;
  }

  double p_nom_ = 0;
  bool committable_ = false;
  Offer offer_;  ///< In the generator's own unit of power.
};

}  // namespace

std::vector<Offer> offers_of(const Component& generator) {
  return GeneratorReader(generator).run();
}

}  // namespace powereq::input::pypsa
