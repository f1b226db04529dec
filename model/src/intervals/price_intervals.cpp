#include "intervals/price_intervals.hpp"

#include <algorithm>
#include <cmath>

#include "intervals/polyhedron.hpp"
#include "programme/layout.hpp"

namespace powereq {
namespace {

using namespace intervals;

/// An interval narrower than this share of a typical running cost is the solver's error.
constexpr double least_width = 1e-5;
/// The programmes that find intervals may together have as many entries as the market's own, and
/// this many more, which take about a second.
constexpr double spare_entries = 3e5;

bool is_unserved_demand(const Layout& layout, int variable) {
  return std::ranges::any_of(layout.players, [&](const PlayerLayout& player) {
    return player.unserved >= 0 && variable >= player.unserved &&
           variable < player.unserved + layout.periods;
  });
}

/// How hard to push a price up, or down if negative. An end is open if it is endless, or if only
/// the value of lost load sets it, so that it lies further out in `without_lost_load`.
double push(const Extent& extent, const Extent& without_lost_load, double resolution) {
  const bool open_above =
      std::isinf(extent.high) || without_lost_load.high > extent.high + resolution;
  const bool open_below = std::isinf(extent.low) || without_lost_load.low < extent.low - resolution;
  if (open_above != open_below) return open_above ? -1 : 1;
  // With both ends open, a finite one is preferred, but gives way to the other prices.
  constexpr double gently = 1e-3;
  return gently * (std::isinf(extent.low) - std::isinf(extent.high));
}

}  // namespace

void add_price_intervals(const Formulation& formulation, const qp::Problem& problem,
                         const qp::Result& solution, const qp::Options& options,
                         std::vector<ContractResult>& contracts) {
  const Layout& layout = *formulation.layout;
  const int count = static_cast<int>(contracts.size());
  for (ContractResult& result : contracts) result.price_low = result.price_high = result.price;
  DualFace face = dual_face(problem, solution, layout.clearing_rows, count);
  if (std::ranges::all_of(face.changes, &Form::empty)) return;
  for (int c = 0; c < count; ++c) {
    for (Term& term : face.changes[c]) term.coefficient *= formulation.price_per_multiplier(c);
  }

  Allowance allowance{spare_entries + static_cast<double>(problem.constraints.values.size()),
                      options};
  const Polyhedron equilibria(face.dimensions, face.limits);
  const std::vector<Extent> extents = equilibria.extents(face.changes, allowance);
  const auto of_lost_load = [&](const Inequality& limit) {
    return is_unserved_demand(layout, limit.variable);
  };
  const std::vector<Extent> without_lost_load =
      std::erase_if(face.limits, of_lost_load) == 0
          ? extents
          : Polyhedron(face.dimensions, face.limits).extents(face.changes, allowance);

  const double resolution = least_width * layout.units.price;
  FormSum to_minimise(face.dimensions);
  for (int c = 0; c < count; ++c) {
    const double force = push(extents[c], without_lost_load[c], resolution);
    if (force != 0) to_minimise.add(face.changes[c], -force);
  }
  const std::vector<double> chosen = equilibria.minimiser(to_minimise.take(), options);
  for (int c = 0; c < count; ++c) {
    ContractResult& result = contracts[c];
    const auto& [low, high, exact] = extents[c];
    const double found = result.price;
    result.price += evaluate(face.changes[c], chosen);
    result.interval_exact = exact;
    result.unique = exact && high - low <= resolution;
    result.price_low = result.unique ? result.price : std::min(found + low, result.price);
    result.price_high = result.unique ? result.price : std::max(found + high, result.price);
  }
}

}  // namespace powereq
