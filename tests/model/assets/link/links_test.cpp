// Zones and links against closed forms. Coal in the north costs 20, and gas in the south 50.
#include "support/solved.hpp"

namespace powereq::testing {
namespace {

Market linked(std::vector<double> north_mw, std::vector<double> south_mw, double mw) {
  Market market = two_zones(std::move(north_mw), std::move(south_mw));
  market.links = {{"cable", "", "north", "south", mw}};
  return market;
}

TEST(Links, PricesDifferByLossAndCostUntilOneIsFull) {
  Market market = linked({10, 10}, {18, 90}, 40);
  market.links[0].loss = 0.1;
  market.links[0].variable_cost = 1.6;
  market.producers.push_back({"grid"});
  market.plants[0].owner = market.plants[1].owner = "generator";
  market.links[0].owner = "grid";
  const Equilibrium result = solved(market);
  EXPECT_TRUE(are_near(spot_prices(market, result, 0), {20, 20}));
  EXPECT_TRUE(are_near(spot_prices(market, result, 1), {(20 + 1.6) / 0.9, 50}));
  EXPECT_TRUE(are_near(result.flow_mw[0], {20, 40}));
  EXPECT_NEAR(result.players[1].expected_profit, 40 * (0.9 * 50 - 20 - 1.6), 1e-2);
}

TEST(Links, TheWayBackHasItsOwnLimitWhichAvailabilityScales) {
  Market market = linked({150, 150}, {10, 10}, 5);
  market.value_of_lost_load = 900;
  market.links[0].reverse_mw = 60;
  market.links[0].availability = {1, 0.5};
  const Equilibrium result = solved(market);
  EXPECT_TRUE(are_near(result.flow_mw[0], {-50, -30}));
  EXPECT_TRUE(are_near(spot_prices(market, result, 0), {50, 900}));
  EXPECT_TRUE(are_near(result.players[1].zone_unserved_mw[0], {0, 20}));
}

TEST(Links, ShareAPeriodBetweenTheirDirectionsWhereWastePays) {
  Market market = linked({10}, {0}, 30);
  market.plants[0].variable_cost = -40;
  market.links[0].loss = 0.5, market.links[0].reverse_mw = 15;
  const Equilibrium shared = solved(market);  // R = F / 2, and F / 30 + R / 15 = 1.
  EXPECT_TRUE(are_near(shared.reverse_mw[0], {7.5}));
  Market unshared = market;
  unshared.share_periods = false;
  EXPECT_CONTAINS(failures(market, solved(unshared)), "link both ways at link 'cable'");
}

TEST(Links, VerifyFindsAFlowOverItsLimit) {
  Market market = linked({10}, {90}, 40);
  const Equilibrium claim = solved(market);
  market.links[0].capacity_mw = 39;
  EXPECT_CONTAINS(failures(market, claim), "link 'cable'");
}

TEST(Links, AZoneThatTheyCannotSupplyIsNamed) {
  EXPECT_CONTAINS(why(linked({10}, {150}, 40)),
                  "'south' demand of 150 MW exceeds the 140 MW available by 10 MW: its links can "
                  "bring at most 40 MW");
  // The link to the island is ample, but the one before it is not.
  Market market = linked({10}, {90}, 40);
  market.zones.push_back({"island", {60}});
  market.links.push_back({"spur", "", "south", "island", 500});
  EXPECT_CONTAINS(why(market), "plants and links fall short of demand by");
}

// A seller in both zones bears the covariance of the two prices.
TEST(Zones, RiskPremiumFollowsTheCorrelationBetweenThem) {
  Market market = two_zones({60}, {30});
  market.producers[0].risk_aversion = 1e-3;
  ParametricRisk risk{.volatility = {{"power", 10}, {"south", 20}}};  // For exactly a year.
  for (const double correlation : {1.0, 0.25}) {
    if (correlation < 1) risk.correlation[{"power", "power"}] = correlation;
    market.risk = risk;
    const Equilibrium result = solved(market);
    EXPECT_NEAR(result.contracts[0].price, 20 + 1e-3 * (100 * 60 + correlation * 200 * 30), 1e-4);
    EXPECT_NEAR(result.contracts[1].price, 50 + 1e-3 * (400 * 30 + correlation * 200 * 60), 1e-4);
  }
}

TEST(Zones, AConsumerWithAZoneBuysOnlyThere) {
  Market market = two_zones({60}, {30});
  market.consumers = {
      {"everywhere", 0, 0.75}, {"n", 0, 0.25, 0, "north"}, {"s", 0, 0.25, 0, "south"}};
  const Equilibrium result = solved(market);
  EXPECT_NEAR(result.players[1].expected_profit, -0.75 * (60 * 20 + 30 * 50), 1e-2);
  EXPECT_NEAR(result.players[3].expected_profit, -0.25 * 30 * 50, 1e-2);
}

}  // namespace
}  // namespace powereq::testing
