// Fleets under their publishers' own headers. All values are synthetic.
#include <gtest/gtest.h>

#include "download.hpp"

namespace powereq {
namespace {

std::vector<Plant> fleet(const std::string& file, const std::string& options = "") {
  testing::Download scenario{"UTC", "2024-01-15"};
  return scenario.market("fleet.plants", file, options).plants;
}

TEST(OwnFleet, TheMessageShowsTheMapping) {
  const std::string file =
      "Block,Fueltype,Net Capacity 2024,fuel_per_mwh,co2_per_mwh\nu1,Natural Gas,200,2,0.4";
  EXPECT_REFUSAL(fleet(file), "no column 'name'",
                 R"(columns.name = "...", columns.capacity_mw = "Net Capacity 2024")");
  const std::string columns = "columns = { name = 'Block', capacity_mw = 'Net Capacity 2024' }";
  EXPECT_REFUSAL(fleet(file, columns), "line 2, column 'Fueltype'",
                 R"(add fuels."Natural Gas" = )");
  const Plant plant = fleet(file, columns + ", fuels = { 'natural gas' = 'gas' }").at(0);
  EXPECT_EQ(plant.name + ' ' + plant.fuel, "u1 gas");
  EXPECT_EQ(plant.capacity_mw, 200);
  EXPECT_REFUSAL(fleet(file, "columns.capacity = 'Block'"), "did you mean 'capacity_mw'");
  EXPECT_REFUSAL(fleet(file, "columns.name = 'Uni'"), "no column 'Uni'");
}

TEST(OwnFleet, RtsGmlcGivesHeatRatesAndPoundsOfCarbon) {
  const std::vector<Plant> plants = fleet(
      "GEN UID,Bus ID,Gen ID,Unit Type,Fuel,PMax MW,PMin MW,Ramp Rate "
      "MW/Min,HR_avg_0,VOM,Emissions CO2 Lbs/MMBTU\n"
      "901_CT_1,901,1,CT,NG,50,20,3.5,12000,0,100\n902_STEAM_1,902,1,STEAM,Coal,150,60,2,10000,0,"
      "200\n"
      "903_PV_1,903,1,PV,Solar,40,0,40,NA,0,0",
      "ignore = 'VOM', where.Fuel = ['NG', 'Coal'], fuels.NG = 'gas', columns = { name = 'GEN "
      "UID', capacity_mw = "
      "'PMax MW', "
      "ramp_up_mw_per_min = 'Ramp Rate MW/Min', ramp_down_mw_per_min = 'Ramp Rate MW/Min', "
      "variable_cost = 1.5, "
      "fuel_per_mwh = { column = 'HR_avg_0', scale = 0.001 }, "
      "co2_per_mwh = { column = ['HR_avg_0', 'Emissions CO2 Lbs/MMBTU'], scale = 4.536e-7 } }");
  ASSERT_EQ(plants.size(), 2);
  EXPECT_EQ(plants[0].fuel + ' ' + plants[1].fuel, "gas coal");
  EXPECT_EQ(plants[0].ramp_down_mw_per_min, 3.5);
  EXPECT_EQ(plants[1].variable_cost, 1.5);
  EXPECT_DOUBLE_EQ(plants[0].fuel_per_mwh, 12);
  EXPECT_DOUBLE_EQ(plants[1].co2_per_mwh, 0.9072);
}

TEST(OwnFleet, OpsdGivesEfficienciesAndNoCarbon) {
  const std::string file =
      "id,name_bnetza,capacity_net_bnetza,energy_source,status,efficiency_estimate\n"
      "X1,Nord,400.5,Natural gas,operating,0.5\nX2,Nord,700,Hard coal,operating,0.4\n"
      "X3,Alt,300,Hard coal,shutdown,0.3\nX4,Neu,,Natural gas,operating,";
  EXPECT_REFUSAL(fleet(file), R"(columns.capacity_mw = "capacity_net_bnetza")",
                 R"(columns.efficiency = "efficiency_estimate")");
  const auto options = [](const char* values) {
    return fmt::format(
        "where = {{ status = 'operating', capacity_net_bnetza = '*' }}, "
        "fuels = {{ 'Natural gas' = 'gas', 'Hard coal' = 'coal' }}, columns = {{ name = 'id', fuel "
        "= 'energy_source', "
        "capacity_mw = 'capacity_net_bnetza', efficiency = 'efficiency_estimate', "
        "co2_per_mwh = {{ column = 'energy_source', values = {{ {} }} }} }}",
        values);
  };
  const std::vector<Plant> plants = fleet(file, options("'Natural gas' = 0.4, 'Hard coal' = 0.9"));
  ASSERT_EQ(plants.size(), 2);
  EXPECT_EQ(plants[1].fuel_per_mwh, 2.5);
  EXPECT_EQ(plants[1].co2_per_mwh, 0.9);
  EXPECT_REFUSAL(fleet(file, options("'Natural gas' = 0.4")), "line 3",
                 "'Hard coal' has no number");
}

TEST(OwnFleet, AUnitInAMappedHeaderIsHonoured) {
  const std::string file = "name;fuel;Leistung [GW];fuel_per_mwh;co2_per_mwh\na;gas;1,25;2;0,4";
  EXPECT_EQ(fleet(file, "columns.capacity_mw = 'Leistung [GW]'").at(0).capacity_mw, 1250);
  EXPECT_EQ(fleet(file, "columns.capacity_mw = { column = 'Leistung [GW]', scale = 2 }")
                .at(0)
                .capacity_mw,
            2500);
}

}  // namespace
}  // namespace powereq
