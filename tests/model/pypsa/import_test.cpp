#include "powereq/import.hpp"

#include <gtest/gtest.h>

#include "base/time.hpp"
#include "powereq/equilibrium.hpp"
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
  EXPECT_EQ(input::format_time(delivery.start), "2024-01-01T00:00:00Z");
  EXPECT_EQ(delivery.demand_mw, (Values{10, 20}));
}

TEST_F(PypsaFolder, OutputThatIsFixedComesOffDemand) {
  folder.write("generators-p_set.csv", ",g\n0,30\n1,\n");
  const auto [market, notes] = read();
  EXPECT_EQ(market.delivery.demand_mw, (Values{20, 50}));
  EXPECT_EQ(market.plants[0].availability, (Values{0, 1}));
  EXPECT_TRUE(one_mentions(notes, {"taken off demand", "'g'"}));
}

TEST_F(PypsaFolder, WhatIsLeftOutIsNamed) {
  folder.write("snapshots.csv", ",snapshot,objective\n0,0,1\n1,1,3\n");
  folder.write("buses.csv", "name,carrier\nb,AC\nc,AC\nh,heat\n");
  folder.write(
      "generators.csv",
      "name,bus,p_nom,active,p_nom_extendable,p_nom_opt,committable,min_up_time,e_sum_max\n"
      "g,b,100,True,True,150,True,3,inf\nold,b,9,False,,,,,\nboiler,h,9,,,,,,\n"
      "hydro,c,9,,,,,,40\n");
  folder.write("storage_units.csv", "name,bus\nbattery,b\n");
  folder.write("generators-efficiency.csv", ",g\n0,0.4\n1,0.5\n");
  const auto [market, notes] = read();
  ASSERT_EQ(market.plants.size(), 2);
  EXPECT_EQ(market.plants[0].capacity_mw, 150);
  for (const char* words :
       {"no dates", "weightings", "2 buses", "active: 'old'", "bus: 'boiler'", "p_nom_opt: 'g'",
        "Commitment is relaxed", "min_up_time is left out: 'g'", "e_sum_max is left out: 'hydro'",
        "'battery'", "generators-efficiency.csv"}) {
    EXPECT_TRUE(one_mentions(notes, {words}));
  }
}

TEST_F(PypsaFolder, WhatCannotBeAScenarioIsRefused) {
  EXPECT_REFUSAL(import_pypsa(folder.path() / "absent"), "generators.csv");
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
