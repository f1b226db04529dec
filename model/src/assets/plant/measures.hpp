// What pages and studies show of the plants.
#pragma once

#include <vector>

#include "market/commodities.hpp"
#include "powereq/equilibrium.hpp"

namespace powereq {

/// [fuel][period], in MW.
std::vector<std::vector<double>> fuel_output(const Market& market, const Equilibrium& equilibrium);

/// What a MWh costs each plant, at the fuel and carbon prices of each period's last traded
/// contract.
class RunningCosts {
 public:
  explicit RunningCosts(const Market& market);
  double operator()(int plant, int period) const;

 private:
  const Market& market_;
  Commodities commodities_;
  std::vector<int> fuels_;
  std::vector<std::vector<double>> prices_;  ///< [commodity][period]
};

struct Margin {
  int plant = -1;  ///< -1: every plant is off or at full output.
  /// No plant can move both ways, so a ramp or a start ties the price to other periods.
  bool constrained = false;
};

struct PlantLimits {
  /// By period: the dearest plant that can move both ways, or else the dearest part-loaded one.
  std::vector<Margin> margins;
  std::vector<double> ramping_up;  ///< By period: how many plants rise as fast as they can.
  std::vector<double> ramping_down;
  std::vector<int> periods_at_ramp;  ///< By plant.
};

PlantLimits plant_limits(const Market& market, const Equilibrium& equilibrium);

}  // namespace powereq
