// Figures that are legal but far from any real plant's, each with the slip that would explain it.
#include <fmt/core.h>

#include "assets/plant/plants.hpp"
#include "assets/plant/terms.hpp"
#include "base/names.hpp"
#include "market/wording.hpp"

namespace powereq {
namespace {

class FleetReview {
 public:
  FleetReview(const Market& market, std::span<const double> prices, AssetKind::Lines& lines)
      : market_(market), fuels_(plant_fuels(market)), lines_(lines) {
    const Commodities commodities(market);
    for (int l = 0; l < market.fuels.size(); ++l)
      fuel_prices_.push_back(market.fuels[l].traded ? prices[commodities.fuel(l)] : 0);
  }

  void check_fuel_costs() {
    std::vector<std::vector<double>> by_fuel(market_.fuels.size());
    for (int r = 0; r < fuels_.size(); ++r) {
      by_fuel[fuels_[r]].push_back(market_.plants[r].fuel_per_mwh * fuel_prices_[fuels_[r]]);
    }
    std::vector<double> costs(by_fuel.size());
    std::ranges::transform(by_fuel, costs.begin(), median);
    const bool familiar = has_familiar_scale(market_.currency);
    for (int l = 0; l < costs.size(); ++l) {
      double dearest_other = 0;
      for (int other = 0; other < costs.size(); ++other) {
        if (other != l) dearest_other = std::max(dearest_other, costs[other]);
      }
      const bool high =
          familiar ? costs[l] > 1000 : dearest_other > 0 && costs[l] > 20 * dearest_other;
      const bool low = familiar && costs[l] > 0 && costs[l] < 1;
      if (!high && !low) continue;
      const Fuel& fuel = market_.fuels[l];
      lines_.push_back(fmt::format(
          "fuel.{}.price of {} a {} makes the fuel for a MWh cost {}; {}", fuel.name,
          figure(fuel_prices_[l]), fuel.unit.empty() ? "unit" : fuel.unit, figure(costs[l]),
          high ? "is it in pence or cents, or in another unit than fuel_per_mwh?"
               : "is fuel_per_mwh an efficiency, or in another unit than the price?"));
    }
  }

  /// A slip in one row leaves the typical cost of its fuel as it was.
  void check_fuel_use() {
    std::vector<std::vector<double>> by_fuel(market_.fuels.size());
    for (int r = 0; r < fuels_.size(); ++r) {
      const double use = market_.plants[r].fuel_per_mwh;
      if (use > 0 && fuel_prices_[fuels_[r]] != 0) by_fuel[fuels_[r]].push_back(use);
    }
    std::vector<double> typical(by_fuel.size());
    std::ranges::transform(by_fuel, typical.begin(), median);
    for (int r = 0; r < fuels_.size(); ++r) {
      const Plant& plant = market_.plants[r];
      const double usual = typical[fuels_[r]];
      if (plant.fuel_per_mwh <= 0 || usual == 0) continue;
      if (plant.fuel_per_mwh > usual / 10 && plant.fuel_per_mwh < usual * 10) continue;
      lines_.push_back(fmt::format(
          "plant {} has a fuel_per_mwh of {}, and a typical {} plant {}; is it an efficiency, or "
          "in another unit?",
          input::quote(plant.name), figure(plant.fuel_per_mwh), plant.fuel, figure(usual)));
      return;
    }
  }

  void check_emissions() {
    const auto dirtiest = std::ranges::max_element(market_.plants, {}, &Plant::co2_per_mwh);
    if (dirtiest == market_.plants.end() || dirtiest->co2_per_mwh <= 5) return;
    lines_.push_back(
        fmt::format("plant {} has a co2_per_mwh of {}; is it in kilograms rather than tonnes?",
                    input::quote(dirtiest->name), figure(dirtiest->co2_per_mwh)));
  }

  void check_ramps() {
    std::vector<double> minutes_to_full;
    for (const Plant& plant : market_.plants) {
      if (!plant.ramp_up_mw_per_min || plant.capacity_mw == 0) continue;
      minutes_to_full.push_back(plant.capacity_mw / *plant.ramp_up_mw_per_min);
    }
    const double minutes = median(minutes_to_full);
    if (minutes == 0 || (minutes >= 3 && minutes <= 24 * 60)) return;
    lines_.push_back(fmt::format(
        "a typical plant takes {:.5g} minutes to ramp to capacity; ramp rates are in MW a "
        "minute, not {}",
        minutes, minutes < 3 ? "MW an hour" : "fractions of capacity"));
  }

  void check_cost_rise() {
    const auto steepest = std::ranges::max_element(market_.plants, {}, &Plant::cost_rise);
    if (steepest == market_.plants.end() || steepest->cost_rise <= 2) return;
    lines_.push_back(
        fmt::format("plant {} has a cost_rise above 2, so its first MWh costs less than nothing; "
                    "write 30% as 0.3",
                    input::quote(steepest->name)));
  }

 private:
  const Market& market_;
  std::vector<int> fuels_;
  std::vector<double> fuel_prices_;
  AssetKind::Lines& lines_;
};

}  // namespace

void Plants::warn(const Market& market, std::span<const double> prices, Lines& lines) const {
  FleetReview review(market, prices, lines);
  review.check_fuel_costs();
  review.check_fuel_use();
  review.check_emissions();
  review.check_ramps();
  review.check_cost_rise();
}

}  // namespace powereq
