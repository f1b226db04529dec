// The reserve against closed forms. Coal costs 20 up to 100 MW, and gas 50 above that.
#include "support/solved.hpp"

namespace powereq::testing {
namespace {

/// A MW of coal online costs 4 an hour.
Market with_reserve(std::vector<double> demand_mw, double requirement_mw) {
  Market market = two_plants(std::move(demand_mw));
  market.plants[0].no_load_cost = 4;
  market.reserve = {std::vector(market.delivery.periods, requirement_mw), 0.5};
  return market;
}

// While coal has room, headroom costs what it takes to be online. Then it costs the coal that is
// held back, until gas sets the price of power.
TEST(Reserve, ItsPriceIsWhatHeadroomCosts) {
  const Market market = with_reserve({10, 50, 120}, 70);
  const Equilibrium result = solved(market);
  EXPECT_TRUE(are_near(result.reserve[0].price, {4, 0.5 * (70 - 50), 50 - 20}));
  EXPECT_TRUE(are_near(result.reserve[0].headroom_mw, {70 - 4 / 0.5, 50, 70 - 30 / 0.5}));
  EXPECT_TRUE(are_near(spot_prices(market, result), {24, 20 + 10, 50}));
  EXPECT_NEAR(result.players[0].expected_profit, 100 * (10 - 4) + 100 * (30 - 4), 1e-2);
}

TEST(Reserve, OnlyItsOwnZonesPlantsHoldIt) {
  Market market = two_zones({50}, {50});
  market.plants[0].no_load_cost = 4;
  market.plants[1].no_load_cost = 4;
  market.plants[1].capacity_mw = 55;
  market.zones[1].reserve = {{20}, 0.5};
  const Equilibrium result = solved(market);
  EXPECT_EQ(result.reserve.at(0).zone, 1);
  EXPECT_TRUE(are_near(result.reserve[0].shortage_mw, {15}));
}

TEST(Reserve, VerifyFindsAWrongPrice) {
  const Market market = with_reserve({10}, 70);
  Equilibrium claim = solved(market);
  claim.reserve[0].price[0] += 0.01;
  EXPECT_CONTAINS(failures(market, claim), "reserve at price");
}

}  // namespace
}  // namespace powereq::testing
