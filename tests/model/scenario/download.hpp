// A scenario round one table under test.
#pragma once

#include <fmt/format.h>

#include <regex>
#include <string>
#include <vector>

#include "powereq/scenario.hpp"
#include "support/files.hpp"
#include "support/refusal.hpp"

namespace powereq::testing {

struct Download {
  std::string zone;
  std::string start;
  int periods = 2;
  int minutes = 60;
  Words warnings;
  std::vector<FileReading> readings;

  /// `key` names `bytes`, as d.csv, with `options` as they would stand in the scenario.
  Market market(const std::string& key, const std::string& bytes, const std::string& options = "") {
    const ScratchFolder folder;
    folder.write("d.csv", bytes);
    folder.write("p.csv", "name,fuel,capacity_mw,fuel_per_mwh,co2_per_mwh\ng,gas,1,2,0");
    const auto file = folder.write("scenario.toml", fmt::format(R"(format = 1
as_of = 2000-01-01
delivery = {{ start = "{}", periods = {}, period_minutes = {}, time_zone = "{}", demand = 1 }}
fleet.plants = "p.csv"
product.spot = {{ covers = "period", lead_hours = 0 }}
fuel = {{ gas = {{ price = 3, mwh_per_unit = 1 }}, coal = {{ price = 1, mwh_per_unit = 1 }} }}
carbon.price = 0
producer.p.risk_aversion = 0
consumer.c.risk_aversion = 0
)",
                                                                start, periods, minutes, zone));
    const std::string value = options.empty() ? "d.csv" : "{ file = 'd.csv', " + options + " }";
    readings.clear();
    Scenario scenario = check_scenario(file, {key + '=' + value}, readings);
    warnings = scenario.warnings;
    return scenario.market;
  }

  std::vector<double> demand(const std::string& bytes, const std::string& options = "") {
    return market("delivery.demand", bytes, options).delivery.demand_mw;
  }

  /// The demand after the file is refused, and is given the option that the refusal prints in this
  /// place among those that it offers.
  std::vector<double> as_advised(const std::string& bytes, const std::string& options = "",
                                 int place = 0) {
    try {
      demand(bytes, options);
    } catch (const InputError& error) {
      static const std::regex line(
          R"(write delivery.demand = \{ file = "d.csv", (.*?) \}(;|$)|add ([^;]*) to delivery.demand)");
      const std::string message = error.what();
      const std::vector<std::smatch> found(
          std::sregex_iterator(message.begin(), message.end(), line), {});
      if (place >= std::ssize(found)) throw;
      return demand(bytes, found[place].str(1) + found[place].str(3) +
                               (options.empty() ? "" : ", " + options));
    }
    ADD_FAILURE() << "it was accepted: " << bytes.substr(0, 100);
    return {};
  }
};

}  // namespace powereq::testing
