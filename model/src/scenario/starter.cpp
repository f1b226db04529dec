// The scenario that `powereq init` writes. It is compiled in, so an installed copy has it too.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <ostream>

#include "common/files/staged_output.hpp"
#include "powereq/scenario.hpp"

namespace powereq {
namespace {

constexpr const char* starter_scenario = R"(# A small synthetic market to start from. Solve it with
#
#     powereq solve scenario.toml --out results
#
# and open results/report.html. A line that starts with "#>" is an option: delete those two
# characters to use it. Paths are relative to this file.

format = 3
name = "Synthetic starter market"
currency = "GBP"
as_of = 2025-12-01T00:00:00Z  # when expectations are taken; nothing is traded before it
#> interest_rate = 0.04       # continuous, a year
#> trade_limit_mw = 10000     # a bound on every power position
#> value_of_lost_load = 6000  # per MWh: demand may go unserved at this price

[delivery]
start = 2026-02-03T00:00:00Z
periods = 48
period_minutes = 60
time_zone = "Europe/London"  # sets days, peak hours, and times written with no offset
demand = "demand.csv"        # columns time and demand_mw; or one number, in MW
# To compare with what happened, add observed = "FILE" with the columns time and price.

[fleet]
# A row a plant. An empty ramp rate means no limit.
plants = "plants.csv"
storage = "storage.csv"
# From 0 to 1, with a column for any plants, stores or profiles. Outages go here too.
availability = "availability.csv"
#> ramp_scale = 0.8  # multiplies every ramp rate
# For several zones, give each a [zone.NAME] with its demand, and add links = "FILE".

# A product is a family of contracts, one for each period, day, week, month, quarter or season,
# or one for the whole horizon.
[product.month_ahead]
covers = "horizon"
traded = 2026-01-05T12:00:00Z
spread = 0.1   # the cost of trading, per MWh
impact = 1e-4  # and its rise with the size of a position, per MWh per MW

[product.peak]
covers = "day"
profile = "peak"  # 07:00 to 19:00; or "base" or "offpeak"
lead_hours = 168  # traded this long before its first period
spread = 0.1
impact = 1e-4

[product.spot]
covers = "period"
lead_hours = 0
spread = 0.1
impact = 1e-4

# An expected price is one number, a table by product, or a file with time and the fuel's name.
[fuel.gas]
unit = "therm"
price = 0.80           # in GBP, not pence
mwh_per_unit = 0.0293  # lets plants.csv give efficiency instead of fuel_per_mwh
# Values for this fuel's plants, where plants.csv has none.
[fuel.gas.plants]
cost_rise = 0.1  # from no output to full, the marginal cost rises by a tenth
#> startup_cost_per_mw = 30
#> min_stable_fraction = 0.4

[fuel.coal]
unit = "tonne"
price = 85.0
mwh_per_unit = 6.98

[fuel.oil]
unit = "MWh"
price = 55.0
mwh_per_unit = 1.0

# A fuel that is not traded is only a label.
[fuel.wind]
traded = false

[fuel.solar]
traded = false

# The grid operator pays for spinning headroom, which only plants with starts can hold.
#> [reserve]
#> requirement_mw = 400
#> shortage_slope = 0.1

[carbon]
price = 45.0  # per tonne

# Each player maximises expected profit less risk_aversion / 2 times its variance.
# Producers are the owners in plants.csv. One that owns no plant is a bank.
[producer.north]
risk_aversion = 1e-6

[producer.south]
risk_aversion = 2e-6

#> [producer.bank]
#> risk_aversion = 5e-6

# Several consumers each need a share of demand, and the shares sum to 1.
[consumer.supplier]
risk_aversion = 1e-6
retail_price = 110.0  # per MWh; changes the reported profit and no decision

# Prices wander until they are traded, and each contract has some noise of its own.
[risk]
volatility = { power = 20.0, gas = 0.25, coal = 15.0, oil = 10.0, carbon = 10.0 }  # per root year
correlation = { power.gas = 0.7, power.coal = 0.3, power.carbon = 0.3, gas.coal = 0.3 }
noise = { power = { peak = 3.0, spot = 9.0 }, gas = 0.02, coal = 0.5, oil = 0.5, carbon = 0.2 }
noise_half_life_hours = 4.0
)";

constexpr const char* starter_plants =
    R"(name,owner,fuel,capacity_mw,fuel_per_mwh,co2_per_mwh,ramp_up_mw_per_min,ramp_down_mw_per_min,variable_cost,profile
coal-1,north,coal,660,0.37,0.88,2,3,3,
coal-2,north,coal,500,0.40,0.95,1.5,2.5,3,
coal-3,south,coal,480,0.44,1.05,1.5,2.5,3.5,
gas-1,south,gas,850,63,0.34,5,6,2,
gas-2,north,gas,800,67,0.36,5,6,2,
gas-3,south,gas,700,72,0.39,4,5,2,
gas-4,south,gas,420,78,0.42,3,4,2.5,
gas-5,north,gas,380,85,0.46,3,4,2.5,
peaker-1,north,gas,300,98,0.53,,,5,
peaker-2,south,gas,250,110,0.59,,,5,
oil-1,south,oil,400,3.1,0.83,,,6,
onshore,north,wind,1400,,,,,1,wind
offshore,south,wind,1800,,,,,2,wind
panels,south,solar,1200,,,,,0,sun
)";

constexpr const char* starter_storage =
    R"(name,owner,discharge_mw,energy_mwh,charge_efficiency,discharge_efficiency,variable_cost
battery,south,300,600,0.94,0.94,1
)";

// Every sixth hour: a gale on the first night, and a calm on the second evening.
constexpr std::array starter_wind = {0.95, 0.9, 0.6, 0.45, 0.35, 0.25, 0.1, 0.05, 0.15};

// A winter weekday, by the hour.
constexpr std::array<int, 24> starter_demand_mw = {2620, 2470, 2390, 2340, 2370, 2590, 3190, 3920,
                                                   4230, 4290, 4250, 4210, 4170, 4120, 4090, 4240,
                                                   4680, 5020, 4930, 4560, 4130, 3690, 3210, 2830};

void write_availability(std::ostream& out) {
  out << "time,wind,sun\n";
  for (int hour = 0; hour < 48; ++hour) {
    const double wind =
        std::lerp(starter_wind[hour / 6], starter_wind[hour / 6 + 1], hour % 6 / 6.0);
    const double from_noon = (hour % 24 - 11.5) / 4.5;
    out << fmt::format("2026-02-{:02} {:02}:00,{:.3f},{:.3f}\n", 3 + hour / 24, hour % 24, wind,
                       std::max(0.0, 0.4 * (1 - from_noon * from_noon)));
  }
}

}  // namespace

void write_starter_scenario(const std::filesystem::path& folder) {
  StagedOutput files(folder, ResultKind::scenario);
  files.open("scenario.toml") << starter_scenario;
  files.open("plants.csv") << starter_plants;
  files.open("storage.csv") << starter_storage;
  write_availability(files.open("availability.csv"));
  std::ostream& demand = files.open("demand.csv");
  demand << "time,demand_mw\n";
  for (const auto& [day, per_cent] : {std::pair(3, 100), std::pair(4, 94)}) {
    for (int hour = 0; hour < std::ssize(starter_demand_mw); ++hour) {
      demand << fmt::format("2026-02-{:02} {:02}:00,{}\n", day, hour,
                            starter_demand_mw[hour] * per_cent / 100);
    }
  }
  files.commit();
}

}  // namespace powereq
