#include "history/piece.hpp"

#include <algorithm>

#include "assets/kinds.hpp"
#include "base/mean.hpp"
#include "market/commodities.hpp"
#include "market/terms.hpp"

namespace powereq::studies {

PieceCutter::PieceCutter(const Market& history) : history_(history), bare_(history) {
  bare_.delivery.observed = {};
  for (Zone& zone : bare_.zones) zone.observed = {};
  // The default depends on prices that a piece may not see.
  bare_.carbon_balance = carbon_balance(history);
  bare_ = resampled(0, 0, [](const std::vector<double>&) { return std::vector<double>(); });
}

Market PieceCutter::resampled(int first_period, int periods, const Resample& resample) const {
  Market part = bare_;
  const auto fill_curve = [&](const PriceCurve& whole, PriceCurve& curve) {
    if (const auto* series = std::get_if<std::vector<double>>(&whole)) curve = resample(*series);
  };
  const auto fill_reserve = [&](const std::optional<Reserve>& whole, std::optional<Reserve>& to) {
    if (whole) to->requirement_mw = resample(whole->requirement_mw);
  };
  part.delivery.periods = periods;
  part.delivery.demand_mw = resample(history_.delivery.demand_mw);
  fill_reserve(history_.reserve, part.reserve);
  for (size_t z = 0; z < part.zones.size(); ++z) {
    part.zones[z].demand_mw = resample(history_.zones[z].demand_mw);
    fill_reserve(history_.zones[z].reserve, part.zones[z].reserve);
  }
  fill_curve(history_.carbon_price, part.carbon_price);
  for (size_t l = 0; l < part.fuels.size(); ++l)
    fill_curve(history_.fuels[l].price, part.fuels[l].price);
  for (const AssetKind* kind : asset_kinds()) kind->cut(history_, first_period, resample, part);
  return part;
}

Market PieceCutter::market_of(const Piece& piece) const {
  Market market = resampled(piece.first_period, piece.periods, [&](const auto& whole) {
    return part_of(whole, piece.first_period, piece.periods);
  });
  const auto shift = period_start(history_, piece.first_period) - history_.delivery.start;
  market.as_of += shift;
  market.delivery.start += shift;
  for (Product& product : market.products) {
    if (product.traded) *product.traded += shift;
  }
  for (size_t r = 0; r < piece.ends.size(); ++r) {
    if (piece.ends[r].opening) market.stores[r].initial_mwh = piece.ends[r].opening->level_mwh;
    if (piece.first_period + piece.periods < history_.delivery.periods)
      market.stores[r].final_mwh = 0;
  }
  return market;
}

Market PieceCutter::coarse_market(int merged) const {
  const auto means = [merged](const std::vector<double>& whole) {
    std::vector<double> coarse;
    for (int j = 0; j < whole.size(); j += merged)
      coarse.push_back(mean(part_of(whole, j, std::min<int>(merged, std::ssize(whole) - j))));
    return coarse;
  };
  Market market = resampled(0, (history_.delivery.periods - 1) / merged + 1, means);
  market.delivery.period_minutes *= merged;
  return market;
}

}  // namespace powereq::studies
