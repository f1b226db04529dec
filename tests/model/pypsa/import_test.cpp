#include "powereq/import.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "powereq/equilibrium.hpp"
#include "powereq/scenario.hpp"
#include "support/files.hpp"
#include "support/refusal.hpp"
#include "tables/table.hpp"

namespace powereq {
namespace {

using testing::one_mentions;
using Values = std::vector<double>;

// PyPSA 1.4.0 wrote this synthetic network and its prices; see compare_with_pypsa.py.
TEST(Import, RiskNeutralPricesEqualPypsasWhereRampsBind) {
  const auto folder = testing::source_path("tests/model/pypsa/network");
  const auto table = input::Table::read(folder / "buses-marginal_price.csv", {"zone"});
  const Values expected = table.numbers(table.column("zone"));
  const auto largest_difference = [&](const Market& market) {
    const Equilibrium equilibrium = solve(market, {.threads = 1});
    EXPECT_EQ(equilibrium.status, qp::Status::optimal);
    double largest = 0;
    for (std::size_t j = 0; j < expected.size(); ++j) {
      largest = std::max(largest, std::abs(equilibrium.contracts.at(j).price - expected[j]));
    }
    return largest;
  };
  Market market = import_pypsa(folder).market;
  EXPECT_LT(largest_difference(market), 1e-3);
  market.ramp_scale = 2;
  EXPECT_GT(largest_difference(market), 1);
}

/// Through the files that the command writes, since names must survive them too.
void expect_prices(const Market& market, const Values& expected) {
  const testing::ScratchFolder written;
  write_scenario(market, written.path());
  const Equilibrium equilibrium =
      solve(read_scenario(written.path() / "scenario.toml").market, {.threads = 1});
  ASSERT_EQ(equilibrium.status, qp::Status::optimal);
  for (std::size_t j = 0; j < expected.size(); ++j) {
    if (std::isnan(expected[j])) continue;
    EXPECT_NEAR(equilibrium.contracts.at(j).price, expected[j], 1e-3) << "snapshot " << j;
  }
}

TEST(Import, ReferenceNetworksGetPypsasPricesOrANote) {
  SKIP_WITHOUT_SHARED();
  const auto read = [](const char* name) {
    return import_pypsa(testing::shared_path("faults/pypsa") / name);
  };
  expect_prices(read("piecewise-cost").market, {10, 20, 40});
  expect_prices(read("minimum-as-series").market, {-10, 20});
  expect_prices(read("half-hour-weights").market, {-10, 20});
  expect_prices(read("start-up-ramp").market, {NAN, 10, 10});
  expect_prices(read("extended-to-zero").market, {100, 100, 100});
  expect_prices(read("names-by-case").market, {20, 100, 20});
  EXPECT_TRUE(one_mentions(read("starts-off").notes, {"up_time_before", "'g'"}));
  EXPECT_TRUE(one_mentions(read("maintenance").notes, {"maintainable", "'g'"}));
}

class PypsaFolder : public ::testing::Test {
 protected:
  PypsaFolder() {
    folder.write("snapshots.csv", ",snapshot\n0,2024-01-01 00:00:00\n1,2024-01-01 00:30:00\n");
    folder.write("generators.csv", "name,bus,p_nom\ng,b,100\n");
    folder.write("loads.csv", "name,bus,p_set\nl,b,50\n");
  }
  ImportedMarket read() const { return import_pypsa(folder.path()); }

  testing::ScratchFolder folder;
};

TEST_F(PypsaFolder, AttributesAreConvertedToOurUnits) {
  folder.write("carriers.csv", "name,co2_emissions\ngas,0.2\n");
  folder.write("generators.csv",
               "name,bus,carrier,p_nom,efficiency,marginal_cost,ramp_limit_up,sign\n"
               "g,b,gas,300,0.5,40,0.2,1\nshed,b,,1000000,1,3,,0.001\n");
  const auto [market, notes] = read();
  EXPECT_EQ(market.delivery.period_minutes, 30);
  EXPECT_EQ(market.delivery.demand_mw, (Values{50, 50}));
  EXPECT_EQ(market.plants[0].ramp_up_mw_per_min, 2);
  EXPECT_FALSE(market.plants[0].ramp_down_mw_per_min);
  EXPECT_EQ(market.plants[0].co2_per_mwh, 0.4);
  EXPECT_EQ(market.plants[0].variable_cost, 40);
  EXPECT_DOUBLE_EQ(market.plants[1].capacity_mw, 1000);
  EXPECT_DOUBLE_EQ(market.plants[1].variable_cost, 3000);
  EXPECT_TRUE(notes.empty());
}

TEST_F(PypsaFolder, OlderVersionsLabelRowsByTime) {
  folder.write("snapshots.csv", "name,weightings\n2024-01-01 00:00:00,1\n2024-01-01 01:00:00,1\n");
  folder.write("loads-p_set.csv", "name,l\n2024-01-01 01:00:00,20\n2024-01-01 00:00:00,10\n");
  const Delivery delivery = read().market.delivery;
  EXPECT_EQ(format_time(delivery.start), "2024-01-01T00:00:00Z");
  EXPECT_EQ(delivery.demand_mw, (Values{10, 20}));
}

TEST_F(PypsaFolder, OutputThatIsFixedMustRun) {
  folder.write("generators-p_set.csv", ",g\n0,30\n1,\n");
  const auto [market, notes] = read();
  EXPECT_EQ(market.plants[0].must_run_by_period, (Values{0.3, 0}));
  EXPECT_EQ(market.plants[0].availability, (Values{0.3, 1}));
  EXPECT_TRUE(notes.empty());
}

TEST_F(PypsaFolder, APiecewiseCostIsARowOfPlants) {
  folder.write("generators.csv", "name,bus,p_nom,p_min_pu,marginal_cost\ng,b,100,0.3,999\n");
  folder.write("loads-p_set.csv", ",l\n0,35\n1,70\n");
  const std::string header = "name,g,g\nattribute,p_pu,marginal_cost\nbreakpoint,,\n0,0,0\n";
  folder.write("generators-marginal_cost-pw.csv", header + "1,0.2,5\n2,0.4,8\n3,1,30\n4,,\n");
  expect_prices(read().market, {8, 30});
  folder.write("generators-marginal_cost-pw.csv", header + "1,0.2,20\n2,0.6,5\n3,1,30\n");
  expect_prices(read().market, {(0.2 * 20 + 0.4 * 5) / 0.6, 30});
  EXPECT_TRUE(one_mentions(read().notes, {"convex envelope", "'g'"}));
}

// One more MW in the second snapshot needs 1/80 of a start, which PyPSA does not weight. One more
// in the first lets 0.8 / 0.4 MW more be online there for nothing.
TEST_F(PypsaFolder, AStartIsOfTheDeratedPlantAndIsNotWeighted) {
  folder.write("snapshots.csv",
               ",snapshot,objective\n0,2024-01-01 00:00,4\n1,2024-01-01 00:30,4\n");
  folder.write("generators.csv",
               "name,bus,p_nom,p_max_pu,marginal_cost,committable\ng,b,100,0.8,10,True\n");
  folder.write("generators-p_min_pu.csv", ",g\n0,0.4\n1,0.4\n");
  folder.write("generators-start_up_cost.csv", ",g\n0,1600\n1,1600\n");
  folder.write("loads-p_set.csv", ",l\n0,10\n1,60\n");
  const double per_mwh = 1600.0 / 80 / 4;
  expect_prices(read().market, {10 - 2 * per_mwh, 10 + per_mwh});
  EXPECT_EQ(read().notes.size(), 1);
}

TEST_F(PypsaFolder, StandingByIsPaidOnWhatMustBeOnline) {
  folder.write("generators.csv",
               "name,bus,p_nom,marginal_cost,committable,stand_by_cost\ng,b,200,10,True,400\n");
  folder.write("generators-p_max_pu.csv", ",g\n0,1\n1,0.5\n");
  expect_prices(read().market, {10 + 400.0 / 200, 10 + 400.0 / 100});
}

TEST_F(PypsaFolder, AGeneratorMayDrawPowerOrHaveNoLimit) {
  folder.write("generators.csv",
               "name,bus,p_nom,marginal_cost,sign\n"
               "g,b,100,10,1\nsmelter,b,40,-60,-2\nshed,b,inf,900,1\n");
  folder.write("loads-p_set.csv", ",l\n0,50\n1,5000\n");
  expect_prices(read().market, {30, 900});
}

TEST_F(PypsaFolder, AnExtendableGeneratorHasWhatWasBuiltEvenIfNothing) {
  folder.write("generators.csv", "name,bus,p_nom,p_nom_extendable,p_nom_min\ng,b,70,True,90\n");
  EXPECT_EQ(read().market.plants[0].capacity_mw, 90);
  folder.write("generators.csv", "name,bus,p_nom,p_nom_extendable\ng,b,70,True\n");
  EXPECT_EQ(read().market.plants[0].capacity_mw, 70);
  folder.write("network.csv", "name,_objective\nsolved,12.5\n");
  EXPECT_EQ(read().market.plants[0].capacity_mw, 0);
}

TEST_F(PypsaFolder, NamesThatAScenarioWouldConfuseAreMadeDistinct) {
  folder.write("generators.csv",
               "name,bus,carrier,p_nom,marginal_cost\n"
               "Unit,b,Gas,30,1\nunit,b,gas,30,2\ntime,b,Power,30,3\nUNIT,b,time,30,4\n");
  folder.write("generators-p_max_pu.csv", ",unit,time\n0,1,1\n1,0.1,0.1\n");
  expect_prices(read().market, {2, 4});
  EXPECT_TRUE(one_mentions(read().notes, {"Renamed", "'unit #2'", "'UNIT #3'"}));
}

TEST_F(PypsaFolder, CostsMayVaryAndBeQuadratic) {
  folder.write("generators.csv", "name,bus,p_nom,marginal_cost_quadratic\ng,b,100,0.1\n");
  folder.write("generators-marginal_cost.csv", ",g\n0,5\n1,8\n");
  expect_prices(read().market, {5 + 0.2 * 50, 8 + 0.2 * 50});
  EXPECT_TRUE(read().notes.empty());
}

TEST_F(PypsaFolder, BusesAreZonesAndLinesAreLinksWithANote) {
  folder.write("buses.csv", "name\nb\nc\nd\n");
  folder.write("generators.csv", "name,bus,p_nom,marginal_cost\ng,c,100,10\nh,b,100,70\n");
  folder.write("loads-p_set.csv", ",l\n0,20\n1,90\n");
  folder.write("links.csv", "name,bus0,bus1,p_nom,efficiency,marginal_cost\nk,c,d,40,0.8,2\n");
  folder.write("lines.csv", "name,bus0,bus1,s_nom\nx,d,b,500\n");
  expect_prices(read().market, {12 / 0.8, 70, 10, 10, 12 / 0.8, 70});
  EXPECT_TRUE(one_mentions(read().notes, {"no loop", "same prices", "'x'"}));
  folder.write("lines.csv", "name,bus0,bus1,s_nom\nx,d,b,500\ny,b,d,500\n");
  EXPECT_TRUE(one_mentions(read().notes, {"no voltage law", "'y'"}));
}

TEST_F(PypsaFolder, AStorageUnitOrAStoreBehindLinksMovesEnergy) {
  folder.write("generators.csv", "name,bus,p_nom\ng,b,900\n");
  folder.write("generators-marginal_cost.csv", ",g\n0,18\n1,90\n");
  folder.write(
      "storage_units.csv",
      "name,bus,p_nom,max_hours,efficiency_store,efficiency_dispatch\ns,b,200,4,0.9,0.8\n");
  expect_prices(read().market, {18, 18 / 0.72});
  std::filesystem::remove(folder.path() / "storage_units.csv");
  folder.write("buses.csv", "name,carrier\nb,AC\ncells,battery\n");
  folder.write("stores.csv", "name,bus,e_nom\ns,cells,800\n");
  folder.write("links.csv",
               "name,bus0,bus1,p_nom,efficiency\nin,b,cells,200,0.9\nout,cells,b,200,0.8\n");
  expect_prices(read().market, {18, 18 / 0.72});
}

TEST_F(PypsaFolder, AnyAttributeThatIsNotUnderstoodIsNamedUnlessItHasItsDefault) {
  folder.write("generators.csv",
               "name,bus,p_nom,maintainable,e_sum_min,maintenance_pu,capital_cost,invented\n"
               "g,b,100,False,-inf,1.0,7,\n");
  folder.write("generators-marginal_cost_quadratic.csv", ",g\n0,0.0\n1,0.0\n");
  folder.write("generators-mu_upper.csv", ",g\n0,1\n1,2\n");
  EXPECT_EQ(read().notes, testing::Words{});

  folder.write("generators.csv", "name,bus,p_nom,e_sum_min,Marginal Cost\ng,b,100,5,3\n");
  folder.write("generators-marginal_cost_quadratic.csv", ",g\n0,0.0\n1,0.1\n");
  folder.write("generators-efficiency-pw.csv", "name,g,g\nattribute,p_pu,efficiency\n0,0,0\n");
  folder.write("loads.csv", "name,bus,p_set,elasticity\nl,b,50,0\n");
  folder.write("loads-active.csv", ",l\n0,True\n1,False\n");
  folder.write("buses.csv", "name,nom_max_gas\nb,10\n");
  folder.write("reserves.csv", "anything");
  const auto [market, notes] = read();
  EXPECT_EQ(market.plants[0].variable_cost, 0);
  for (const char* words : {"e_sum_min", "Marginal Cost", "quadratic varies", "efficiency-pw.csv",
                            "elasticity", "loads-active.csv", "nom_max_gas", "reserves.csv"}) {
    EXPECT_TRUE(one_mentions(notes, {words}));
  }
}

TEST_F(PypsaFolder, WhatCommitmentCannotCarryIsNamed) {
  const std::vector<std::pair<std::string, std::string>> settings = {
      {"down_time_before", "1"}, {"up_time_before", "0"},         {"shut_down_cost", "5"},
      {"stand_by_cost", "5"},    {"min_down_time", "2"},          {"ramp_limit_up", "0.5"},
      {"p_nom_mod", "50"},       {"ramp_limit_shut_down", "0.5"}, {"p_min_pu", "-0.5"}};
  for (const auto& [attribute, value] : settings) {
    folder.write("generators.csv", "name,bus,p_nom,committable,start_up_cost," + attribute +
                                       "\ng,b,100,True,900," + value + "\n");
    EXPECT_TRUE(one_mentions(read().notes, {attribute, "'g'"})) << attribute;
  }
  folder.write("generators.csv", "name,bus,p_nom,committable,start_up_cost\ng,b,100,True,900\n");
  folder.write("generators-p_max_pu.csv", ",g\n0,1\n1,0.7\n");
  EXPECT_TRUE(one_mentions(read().notes, {"p_max_pu", "varies"}));
  folder.write("generators.csv",
               "name,bus,p_nom,committable,p_min_pu,p_init\ng,b,100,True,0.5,0\n");
  EXPECT_TRUE(one_mentions(read().notes, {"p_init", "'g'"}));
}

TEST_F(PypsaFolder, WhatIsLeftOutIsNamed) {
  folder.write("snapshots.csv", ",snapshot,objective\n0,0,1\n1,1,3\n");
  folder.write("buses.csv", "name,carrier\nb,AC\nc,AC\nh,heat\n");
  folder.write(
      "generators.csv",
      "name,bus,p_nom,active,p_nom_extendable,p_nom_opt,committable,min_up_time,e_sum_max\n"
      "g,b,100,True,True,150,True,3,inf\nold,b,9,False,,,,,\nboiler,h,9,,,,,,\n"
      "hydro,c,9,,,,,,40\n");
  folder.write("storage_units.csv", "name,bus,spill_cost\nbattery,b,1\n");
  folder.write("generators-efficiency.csv", ",g\n0,0.4\n1,0.5\n");
  const auto [market, notes] = read();
  ASSERT_EQ(market.plants.size(), 2);
  EXPECT_EQ(market.plants[0].capacity_mw, 150);
  for (const char* words :
       {"no dates", "weightings", "active (same prices): 'old'", "bus: 'boiler'", "p_nom_opt: 'g'",
        "Commitment is relaxed", "min_up_time is left out: 'g'", "e_sum_max is left out: 'hydro'",
        "'battery'", "generators-efficiency.csv"}) {
    EXPECT_TRUE(one_mentions(notes, {words}));
  }
}

TEST_F(PypsaFolder, WhatCannotBeAScenarioIsRefused) {
  EXPECT_REFUSAL(import_pypsa(folder.path() / "absent"), "generators.csv");
  folder.write("loads.csv", "name,bus,p_set\nl,b,50\nl,b,60\n");
  EXPECT_REFUSAL(read(), "loads.csv, line 3", "same name");
  folder.write("loads.csv", "name,bus\nl,b\n");
  folder.write("loads-p_set.csv", ",L\n0,10\n1,10\n");
  EXPECT_REFUSAL(read(), "loads-p_set.csv, column 'L'", "not in loads.csv");
  folder.write("loads-p_set.csv", ",l\n0,10\n");
  EXPECT_REFUSAL(read(), "loads-p_set.csv", "2024-01-01T00:30:00Z");
  folder.write("loads-p_set.csv", ",l\n0,10\n1,\n");
  EXPECT_REFUSAL(read(), "loads-p_set.csv, line 3", "empty");
  folder.write("snapshots.csv", "snapshot\n2024-01-01 00:00\n2024-01-01 01:00\n2024-01-01 03:00\n");
  EXPECT_REFUSAL(read(), "snapshots.csv, line 4", "equal");
  folder.write("snapshots.csv", ",period,timestep\n0,2030,2024-01-01 00:00\n");
  EXPECT_REFUSAL(read(), "investment periods");
}

}  // namespace
}  // namespace powereq
