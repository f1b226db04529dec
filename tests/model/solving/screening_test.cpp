// Holding plants must never change the answer, however good or bad the guess.
#include "solving/screening.hpp"

#include "assets/plant/holding.hpp"
#include "powereq/generate.hpp"
#include "powereq/sensitivity.hpp"
#include "solving/market_solver.hpp"
#include "support/dice.hpp"
#include "support/solved.hpp"

namespace powereq::testing {
namespace {

const SolveHints whole = {.holds = std::vector<Hold>{}};

void expect_same(const Market& market, const Equilibrium& found, const Equilibrium& expected) {
  ASSERT_EQ(qp::to_string(found.status), qp::to_string(expected.status));
  EXPECT_EQ(failures(market, found), "");
  EXPECT_NEAR(found.objective, expected.objective, 1e-6 * (1 + std::abs(expected.objective)));
  for (size_t c = 0; c < found.contracts.size(); ++c) {
    for (const auto end : {&ContractResult::price_low, &ContractResult::price_high}) {
      EXPECT_NEAR(std::clamp(found.contracts[c].*end, -1e6, 1e6),
                  std::clamp(expected.contracts[c].*end, -1e6, 1e6), 1e-2)
          << c;
    }
  }
}

bool was_released(const Equilibrium& result) {
  return result.convergence.back().stage == "released";
}

/// Holds each plant that stays at a limit, and one in `wrong` of the others.
std::vector<Hold> holds_from(const Market& market, const Equilibrium& result, int wrong,
                             Dice& dice) {
  std::vector holds(market.plants.size(), Hold::free);
  for (int r = 0; r < holds.size(); ++r) {
    for (const Hold hold : {Hold::least, Hold::full}) {
      bool stays = true;
      for (int j = 0; j < market.delivery.periods; ++j)
        stays =
            stays && std::abs(result.dispatch_mw[r][j] - held_mw(market.plants[r], hold, j)) < 1e-4;
      if ((stays || dice.one_in(wrong)) && can_be_held(market, market.plants[r], hold))
        holds[r] = hold;
    }
  }
  return holds;
}

TEST(Screening, AnyGuessGivesTheWholeMarketsAnswer) {
  int kept = 0, released = 0;
  for (unsigned seed = 0; seed < 240; ++seed) {
    SCOPED_TRACE(seed);
    const Market market = seed % 3 ? random_modern_market(seed) : random_market(seed);
    const Equilibrium expected = MarketSolver(one_thread).solve(market, whole);
    Dice dice(seed);
    const std::vector<Hold> holds = holds_from(market, expected, seed % 2 ? 4 : 1000, dice);
    if (std::ranges::count(holds, Hold::free) == holds.size()) continue;
    const Equilibrium found = MarketSolver(one_thread).solve(market, {.holds = holds});
    expect_same(market, found, expected);
    ++(was_released(found) ? released : kept);
  }
  EXPECT_GT(kept, 20);
  EXPECT_GT(released, 20);
}

TEST(Screening, AHeldPlantStillLimitsAPriceThatIsNotUnique) {
  // The gas plant is just full, so the price may rise as far as the cost of the one that is off.
  Market market = two_plants({200});
  market.plants.push_back(market.plants[1]);
  market.plants[2].name = "gas-2";
  market.plants[2].variable_cost = 1e6;
  const Equilibrium found =
      MarketSolver(one_thread)
          .solve(market, {.holds = std::vector{Hold::full, Hold::free, Hold::least}});
  EXPECT_NEAR(found.contracts[0].price_low, 50, 1e-2);
  EXPECT_NEAR(found.contracts[0].price_high, 1e6 + 50, 1);
}

TEST(Screening, TheMeritOrderHoldsManyPlantsOfAGeneratedMarketAndRightly) {
  for (const GenerateOptions& shape :
       {GenerateOptions{.plants = 120, .periods = 48, .producers = 3},
        GenerateOptions{.plants = 120,
        .periods = 48,
        .stores = 4,
        .renewables = true,
        .rising_costs = true,
        .reserve = true}}) {
    const Market market = generate(shape);
    const std::vector<Hold> holds = screen_plants(market, contracts(market), 50);
    EXPECT_GE(std::ssize(holds) - std::ranges::count(holds, Hold::free), 20);
    const Equilibrium found = solve(market, one_thread);
    EXPECT_FALSE(was_released(found));
    expect_same(market, found, MarketSolver(one_thread).solve(market, whole));
  }
}

TEST(Screening, DerivativesCountTheHeldPlants) {
  const VariedScenario scenario(scenario_texts(generate({.plants = 120, .periods = 48})),
                                {"format=2"}, {"fuel.coal.availability_scale"});
  const Equilibrium at = solve_with_sensitivities(scenario, one_thread);
  constexpr double step = 1e-4;
  const Equilibrium less = MarketSolver({.tolerance = 1e-11, .threads = 1})
                               .solve(scenario.market_with(std::vector{1 - step}), whole);
  const double expected = (at.contracts[0].price - less.contracts[0].price) / step;
  EXPECT_LT(expected, -0.1);
  EXPECT_NEAR(at.sensitivities[0].price[0], expected, 0.05 * std::abs(expected));
}

}  // namespace
}  // namespace powereq::testing
