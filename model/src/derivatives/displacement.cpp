#include "derivatives/displacement.hpp"

#include <algorithm>
#include <cmath>

namespace powereq {
namespace {

using Values = std::vector<double>;

bool has_same_unknowns(const Layout& a, const Layout& b) {
  const auto same_section = [](const Section& one, const Section& other) {
    return one.first == other.first && one.name == other.name;
  };
  return a.variables == b.variables && a.rows == b.rows &&
         std::ranges::equal(a.variable_sections, b.variable_sections, same_section) &&
         std::ranges::equal(a.row_sections, b.row_sections, same_section) &&
         std::ranges::equal(a.series, b.series, {}, &SeriesLayout::variables,
                            &SeriesLayout::variables);
}

/// Makes `bounds` their change from `before`. False if one has come or gone.
bool take_bounds(Values& bounds, const Values& before) {
  for (size_t k = 0; k < bounds.size(); ++k) {
    if (std::isinf(bounds[k]) != std::isinf(before[k])) return false;
    bounds[k] = std::isinf(before[k]) ? 0 : bounds[k] - before[k];
  }
  return true;
}

/// Calls `visit(row, column, change)` for each entry that differs, in the pattern of either.
template <class Visit>
void for_each_change(const qp::SparseMatrix& now, const qp::SparseMatrix& before,
                     const Visit& visit) {
  for (int j = 0; j < now.cols; ++j) {
    int p = now.starts[j], q = before.starts[j];
    const int p_end = now.starts[j + 1], q_end = before.starts[j + 1];
    while (p < p_end || q < q_end) {
      const int row_now = p < p_end ? now.indices[p] : now.rows;
      const int row_before = q < q_end ? before.indices[q] : now.rows;
      const int row = std::min(row_now, row_before);
      const double change =
          (row_now == row ? now.values[p++] : 0) - (row_before == row ? before.values[q++] : 0);
      if (change != 0) visit(row, j, change);
    }
  }
}

Values sum_of(Values values, const Values& others) {
  std::ranges::transform(values, others, values.begin(), std::plus());
  return values;
}

}  // namespace

std::optional<Displacement> displacement_to(const Market& nudged, const MarketSolver& solved) {
  const Layout& layout = *solved.formulation().layout;
  Formulation formulation =
      formulate(nudged, contracts(nudged), solved.options().memory_limit, &layout.units);
  if (!has_same_unknowns(layout, *formulation.layout)) return std::nullopt;
  qp::Problem now = std::move(formulation.problem);
  const qp::Problem& before = solved.solver().problem();
  qp::DataChange change{std::move(now.cost), std::move(now.lower), std::move(now.upper),
                        std::move(now.row_lower), std::move(now.row_upper)};
  std::ranges::transform(change.cost, before.cost, change.cost.begin(), std::minus());
  if (!take_bounds(change.lower, before.lower) || !take_bounds(change.upper, before.upper) ||
      !take_bounds(change.row_lower, before.row_lower) ||
      !take_bounds(change.row_upper, before.row_upper))
    return std::nullopt;
  // A matrix may gain entries, so its change is passed as the costs and bounds that it amounts to.
  // Dense terms never change: they hold correlations from a file.
  const Values &x = solved.result().x, &y = solved.result().y;
  for_each_change(now.hessian, before.hessian,
                  [&](int i, int j, double entry) { change.cost[i] += entry * x[j]; });
  for_each_change(now.constraints, before.constraints, [&](int i, int j, double entry) {
    change.cost[j] -= entry * y[i];
    change.row_lower[i] -= entry * x[j];
    change.row_upper[i] -= entry * x[j];
  });
  return Displacement{std::move(formulation), std::move(change)};
}

std::optional<Equilibrium> rates_along(const Displacement& displacement, double step,
                                       MarketSolver& solved, const Equilibrium& at) {
  const qp::Result& result = solved.result();
  qp::SolutionChange move = solved.solver().forward_derivative(result, displacement.change);
  if (move.x.size() != result.x.size()) return std::nullopt;
  // The nudged layout reads the moved point, since the units of positions move too.
  const Values prices = displacement.formulation.prices(sum_of(std::move(move.y), result.y));
  const Values before = solved.formulation().prices(result.y);
  Equilibrium moved = displacement.formulation.decisions(sum_of(std::move(move.x), result.x));
  Equilibrium rates{.contracts = at.contracts, .dispatch_mw = std::move(moved.dispatch_mw)};
  for (size_t c = 0; c < prices.size(); ++c) {
    ContractResult& rate = rates.contracts[c];
    double volume_mw = 0;
    for (const PlayerResult& player : moved.players) {
      const Values& positions = player.positions[rate.zone];
      volume_mw += std::max(0.0, positions[c % positions.size()]);
    }
    rate.price = (prices[c] - before[c]) / step;
    rate.volume_mw = (volume_mw - rate.volume_mw) / step;
  }
  for (size_t r = 0; r < rates.dispatch_mw.size(); ++r) {
    Values& mw = rates.dispatch_mw[r];
    for (size_t j = 0; j < mw.size(); ++j) mw[j] = (mw[j] - at.dispatch_mw[r][j]) / step;
  }
  return rates;
}

}  // namespace powereq
