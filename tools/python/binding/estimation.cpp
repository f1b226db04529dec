// Calibrating plants and estimating price risk.
#include <nanobind/stl/pair.h>

#include <atomic>
#include <sstream>

#include "bindings.hpp"
#include "jobs/jobs.hpp"

namespace powereq::python {
namespace {

using Numbers = std::vector<std::pair<std::string, double>>;

HistoryFormat format_from(const nb::dict& given) {
  return {nb::cast<decltype(HistoryFormat::renames)>(given["renames"]),
          from_python<HistoryFormat::Dates>(given["dates"]),
          from_python<HistoryFormat::Decimal>(given["decimal"]),
          texts_from(nb::cast<nb::dict>(given["frames"])),
          nb::cast<std::string>(given["encoding"]),
          nb::cast<std::vector<std::pair<std::string, std::string>>>(given["layout"])};
}

/// The command's two files, and the warnings.
nb::tuple calibrate_fleet(const nb::dict& given, const nb::dict& listeners) {
  FleetSources sources{nb::cast<Path>(given["plants"]),
                       nb::cast<Path>(given["output"]),
                       nb::cast<std::string>(given["availability"]),
                       nb::cast<std::vector<Path>>(given["prices"]),
                       nb::cast<Numbers>(given["flat_prices"]),
                       nb::cast<Numbers>(given["assumptions"]),
                       nb::cast<std::string>(given["time_zone"]),
                       format_from(given)};
  CalibrationOptions options{nb::cast<double>(given["price_scale"]),
                             nb::cast<int>(given["threads"])};
  const Supervisor supervisor;
  auto work = [supervisor, sources = std::move(sources), options]() mutable {
    const LoadedFleet fleet = read_fleet_history(sources);
    const int total = static_cast<int>(fleet.history.plants.size());
    std::atomic<int> done = 0;
    options.interrupted = [&] { return supervisor.is_stopped(); };
    options.on_plant_fitted = [&] { supervisor.set_progress(++done, total); };
    const std::vector<PlantFit> fits = calibrate(fleet.history, options);
    supervisor.set_progress(done, total);  // Two threads may have reported out of turn.
    std::ostringstream plants, table;
    if (!supervisor.is_stopped()) write_fitted_plants(plants, fits, fleet.details);
    write_fits(table, fits);
    return std::pair(ScenarioTexts{{"plants.csv", plants.str()}, {"calibration.csv", table.str()}},
                     fleet.warnings);
  };
  const auto [files, warnings] = supervisor.run(std::move(work), listeners);
  return nb::make_tuple(texts_to_python(files), to_python(warnings));
}

nb::dict estimate_risk(const HeldScenario& held, const nb::dict& given, const nb::dict& listeners) {
  PriceSources sources{nb::cast<std::vector<Path>>(given["files"]),
                       nb::cast<int>(given["step_days"]), format_from(given)};
  const CovarianceOptions options{nb::cast<std::optional<double>>(given["shrinkage"]),
                                  nb::cast<std::optional<int>>(given["max_factors"])};
  const jobs::RiskTable table = Supervisor().run(
      [held, sources = std::move(sources), dense = nb::cast<bool>(given["dense"]), options] {
        return jobs::estimate_risk_table(held.market(), sources, dense, options);
      },
      listeners);
  nb::dict found;
  found["csv"] = to_bytes(table.csv);
  found["warnings"] = to_python(table.history.warnings);
  found["observations"] = table.history.observations.size();
  found["description"] = to_python(table.history.description);
  found["shrinkage"] = table.estimate.shrinkage;
  return found;
}

}  // namespace

void bind_estimation(nb::module_& module) {
  module.def("calibrate", calibrate_fleet);
  module.def("estimate_risk", estimate_risk);
}

}  // namespace powereq::python
