// A store or a link can work both ways in one period, one after the other. That pays where power is
// worth less than nothing, since the losses then get rid of some.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "assets/interface/asset_kind.hpp"

namespace powereq {

/// The powers of the two ways when all of the asset is available.
struct BothWays {
  double one_mw, other_mw;
  /// False: to work both ways loses no energy and earns nothing, so the two can be netted out.
  bool can_pay;

  bool matters() const { return can_pay && one_mw > 0 && other_mw > 0; }
  /// Whether the programme needs a row that shares each period between the two.
  bool has_row(const Market& market) const { return market.share_periods && matters(); }
  /// The row counts MW of the larger power, so that its error is no larger in either.
  double row_mw() const { return std::max(one_mw, other_mw); }
  /// In an outage the bounds say it all, and the row would have no interior.
  double row_limit(double availability) const {
    return availability > 0 ? availability * row_mw() : qp::infinity;
  }

  /// The MW by which two flows overrun the time that is available; 0 or less if they do not.
  double overrun_mw(const Market& market, double one, double other, double availability) const {
    if (!market.share_periods || one_mw == 0 || other_mw == 0) return 0;
    return (one / one_mw + other / other_mw - availability) * std::min(one_mw, other_mw);
  }
};

/// A bound that the row implies is left out, as it only costs iterations.
inline double flow_limit(double available_mw, bool has_row) {
  return has_row && available_mw > 0 ? qp::infinity : available_mw;
}

template <class Asset>
bool is_ever_paid_to_run(const Asset& asset) {
  const std::vector<double>& costs = asset.variable_cost_by_period;
  return (costs.empty() ? asset.variable_cost : std::ranges::min(costs)) < 0;
}

/// Takes the smaller of two opposite flows from both.
inline void net_out(double& one_way, double& other_way) {
  const double both = std::min(one_way, other_way);
  one_way -= both;
  other_way -= both;
}

/// Asks that an asset drop the lesser of its two flows in each period.
inline void prefer_one_way(const Layout& layout, SeriesMember one, SeriesMember other, int asset,
                           std::span<const double> x, std::vector<Preference>& preferences) {
  // The first outweighs any plant's wish for its share. The second ends idle cycling.
  constexpr double lesser_cost = 100, greater_cost = 1;
  constexpr double rounding = 1e-6;
  const SeriesLayout &ones = layout.series_of(one), &others = layout.series_of(other);
  for (int j = 0; j < layout.periods; ++j) {
    int lesser = ones.at(asset, j), greater = others.at(asset, j);
    if (x[lesser] > x[greater]) std::swap(lesser, greater);
    preferences.push_back(
        {.variable = lesser, .cost = lesser_cost, .is_unmet = x[lesser] > rounding});
    preferences.push_back({.variable = greater, .cost = greater_cost});
  }
}

}  // namespace powereq
