// A minimum stable output binds only what is online, and with neither a start-up nor a no-load cost
// a plant is as little online as suits it. In a large system that concerns one plant at the margin,
// and is the paper's model. In a small one it decides the price.
#include <fmt/core.h>

#include "assets/plant/plants.hpp"
#include "assets/plant/terms.hpp"

namespace powereq {

void Plants::refuse_unmodelled(const Market& market, const Equilibrium& equilibrium) const {
  constexpr double most_share_of_output = 0.03;
  const auto has_idle_minimum = [](const Plant& plant) {
    return plant.capacity_mw > 0 && stable_share(plant) > 0 && !is_committed(plant);
  };
  if (std::ranges::none_of(market.plants, has_idle_minimum)) return;
  for (int j = 0; j < market.delivery.periods; ++j) {
    double output = 0, worst = 0;
    int culprit = 0;
    for (int r = 0; r < market.plants.size(); ++r) {
      const Plant& plant = market.plants[r];
      const double mw = equilibrium.dispatch_mw[r][j];
      output += std::max(mw, 1e-3 * plant.capacity_mw);  // So that rounding alone is no output.
      if (!has_idle_minimum(plant)) continue;
      // To stop, or to rise to its minimum, whichever is nearer.
      const double move = std::min(mw, stable_share(plant) * available_mw(plant, j) - mw);
      if (move > worst) worst = move, culprit = r;
    }
    if (worst <= most_share_of_output * output) continue;
    const Plant& plant = market.plants[culprit];
    checks::refuse(
        plant_fields().place_of(plant) +
            (plant.min_stable_mw > 0 ? "min_stable_mw" : "min_stable_fraction"),
        fmt::format("it would run at {} MW at {}, under its minimum of {} MW, which acts only with "
                    "a startup_cost or a no_load_cost. Give it one; or use must_run for an output "
                    "that it never falls below; or remove the minimum",
                    figure(equilibrium.dispatch_mw[culprit][j]), period_name(market, j),
                    figure(stable_share(plant) * plant.capacity_mw)));
  }
}

}  // namespace powereq
