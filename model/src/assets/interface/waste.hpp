// A store or a link that works both ways at once. A convex model cannot forbid that, and it pays
// wherever power is worth less than nothing, since the losses then get rid of some.
#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <vector>

#include "base/names.hpp"
#include "market/wording.hpp"

namespace powereq {

/// Less than this share of an asset's power is the solver's error.
inline constexpr double least_share_wasted = 1e-3;

/// Takes the smaller of two opposite flows from both.
inline void net_out(double& one_way, double& other_way) {
  const double both = std::min(one_way, other_way);
  one_way -= both;
  other_way -= both;
}

/// Adds a line if `wastes(asset, its index, period)` ever holds. `doing` says what it does at once.
template <class Asset, class Wastes>
void warn_of_waste(const Market& market, const std::vector<Asset>& assets, const char* noun,
                   const char* doing, const Wastes& wastes, std::vector<std::string>& lines) {
  std::string first;
  int others = 0;
  for (int r = 0; r < assets.size(); ++r) {
    std::vector<int> periods;
    for (int j = 0; j < market.delivery.periods; ++j) {
      if (wastes(assets[r], r, j)) periods.push_back(j);
    }
    if (periods.empty()) continue;
    others += first.empty() ? 0 : 1;
    if (!first.empty()) continue;
    first = fmt::format("{} {} {} at once in {} period{}, from {}", noun,
                        input::quote(assets[r].name), doing, periods.size(),
                        periods.size() == 1 ? "" : "s", period_name(market, periods.front()));
  }
  if (first.empty()) return;
  lines.push_back(fmt::format(
      "{}{}; that wastes energy, which pays where the price is not above zero. A variable_cost "
      "makes it rarer",
      first, others > 0 ? fmt::format(", and {} more do so too", others) : ""));
}

}  // namespace powereq
