#include "powereq/reproduce.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <sstream>
#include <system_error>

#include "assets/plant/measures.hpp"
#include "batch/batch.hpp"
#include "common/files/staged_output.hpp"
#include "powereq/scenario.hpp"
#include "report/embedded.hpp"
#include "report/measures.hpp"
#include "report/remarks.hpp"
#include "report/style.hpp"
#include "studies/experiments.hpp"
#include "studies/fitted_days.hpp"
#include "studies/sweep_points.hpp"
#include "tables/csv_writer.hpp"

namespace powereq {
namespace {

namespace fs = std::filesystem;
using namespace studies;

constexpr double assumed_min_stable_share = 0.4;

std::vector<TextFile> shipped_scenarios() {
  std::vector<TextFile> files;
  for (const auto& [name, text] : embedded_files()) {
    if (name == "chart.js" || name.starts_with("assets/")) continue;
    files.push_back({fmt::format("scenarios/{}", name), std::string(text)});
  }
  return files;
}

// The shipped scenarios in a temporary folder, where they are read as a user's own would be.
class Unpacked {
 public:
  Unpacked() {
    std::string name = (fs::temp_directory_path() / "powereq-XXXXXX").string();
    if (mkdtemp(name.data()) == nullptr) {
      throw std::system_error(errno, std::generic_category(), "cannot make " + name);
    }
    folder_ = name;
  }
  ~Unpacked() {
    std::error_code ignored;
    fs::remove_all(folder_, ignored);
  }
  Unpacked(const Unpacked&) = delete;
  Unpacked& operator=(const Unpacked&) = delete;

  fs::path write() const {
    StagedOutput output(folder_, ResultKind::example);
    for (const auto& [name, text] : shipped_scenarios()) output.write(name, text);
    output.commit();
    return folder_ / "scenarios";
  }

 private:
  fs::path folder_;
};

void add_run(Experiment& experiment, std::string label, Market market) {
  experiment.runs.push_back({.point = {.labels = {std::move(label)}}, .market = std::move(market)});
}

void add_runs(Experiment& experiment, const Sweep& sweep) {
  experiment.title = sweep.name;
  experiment.varied = axis_name(sweep.axes[0]);
  for (int p = 0; p < count_points(sweep); ++p) {
    add_run(experiment, point_labels(sweep, p)[0],
            read_scenario(sweep.scenario, point_settings(sweep, p)).market);
  }
}

Experiment with_and_without_startups(const Market& market, double cost_per_mw) {
  Experiment experiment = startup_experiment();
  Market without = market, with = market;
  for (Plant& plant : without.plants)
    plant.startup_cost = plant.startup_cost_per_mw = plant.min_stable_mw =
        plant.min_stable_fraction = 0;
  const auto any = [&](double (*value)(const Plant&)) {
    return std::ranges::any_of(market.plants, [&](const Plant& plant) { return value(plant) > 0; });
  };
  if (any(start_cost_per_mw)) {
    experiment.text = "The start-up costs are the scenario's own.";
  } else {
    const bool has_minimum = any(stable_share);
    for (Plant& plant : with.plants) {
      plant.startup_cost = cost_per_mw * plant.capacity_mw;
      if (!has_minimum) plant.min_stable_mw = assumed_min_stable_share * plant.capacity_mw;
    }
    experiment.text = fmt::format(
        "The scenario has no start-up costs. Assumed, and not fitted: a start costs every plant {} "
        "{} for each MW of its capacity, and minimum stable output is {}.",
        cost_per_mw, report::money_unit(market.currency),
        has_minimum ? "the scenario's own"
                    : fmt::format("{:.0f}% of capacity", 100 * assumed_min_stable_share));
  }
  experiment.text += " The paper gives no method; this is the convex relaxation of commitment.";
  add_run(experiment, "without start-up costs", std::move(without));
  add_run(experiment, "with start-up costs", std::move(with));
  return experiment;
}

// Every experiment, with its markets read and not yet solved.
std::vector<Experiment> prepare(const ReproductionInput& input, Reproduction& reproduction) {
  const Unpacked unpacked;
  const fs::path shipped = unpacked.write();
  const fs::path file =
      input.national.empty() ? shipped / "synthetic-system/scenario.toml" : input.national;
  const Scenario national = read_scenario(file, input.settings);
  if (!input.national.empty()) reproduction.inputs = national.files;
  reproduction.warnings = national.warnings;

  std::vector<Experiment> experiments = term_structure_experiments();
  for (Experiment& experiment : experiments) {
    add_runs(experiment, read_sweep(shipped / "paper" / experiment.sweep_file));
  }
  Experiment& base = experiments.emplace_back(national_experiment());
  base.text = fmt::format("{}{}: {}, {}.", input.national.empty() ? "Synthetic data. " : "",
                          national.market.name.empty() ? "The scenario" : national.market.name,
                          report::counted(national.market.plants.size(), "plant"),
                          report::describe(national.market.delivery));
  add_run(base, "model", national.market);
  for (Experiment experiment : {national_risk_experiment(), national_ramp_experiment()}) {
    Sweep sweep = read_sweep(shipped / "paper" / experiment.sweep_file);
    sweep.scenario = file;
    sweep.settings = input.settings;
    // Ramps are tightened from where the scenario has them.
    if (SweepAxis& axis = sweep.axes[0]; axis.keys[0] == "fleet.ramp_scale") {
      axis.labels = axis.values;
      for (std::string& value : axis.values) {
        value = fmt::format("{}", as_number(value) * national.market.ramp_scale);
      }
    }
    add_runs(experiment, sweep);
    experiments.push_back(std::move(experiment));
  }
  experiments.push_back(with_and_without_startups(national.market, input.startup_cost_per_mw));
  return experiments;
}

const Run& national_run(const std::vector<Experiment>& experiments) {
  return std::ranges::find(experiments, national_experiment().title, &Experiment::title)->runs[0];
}

std::vector<Outcome> solve_all(std::vector<Experiment>& experiments,
                               std::optional<FittedDays>& fitted, const StudyOptions& options) {
  std::vector<Run*> runs;
  for (Experiment& experiment : experiments) {
    for (Run& run : experiment.runs) runs.push_back(&run);
  }
  if (fitted) runs.push_back(&fitted->run);
  const auto keep = [&](int r, const Market& market, const Equilibrium& equilibrium) {
    summarise(market, equilibrium, true, runs[r]->point);
    runs[r]->fuel_mw = fuel_output(market, equilibrium);
  };
  std::vector<Outcome> outcomes = solve_batch({static_cast<int>(runs.size()),
                                               [&](int r) {
                                                 validate(runs[r]->market);
                                                 return runs[r]->market;
                                               },
                                               keep},
                                              options);
  for (int r = 0; r < runs.size(); ++r) runs[r]->point.outcome = outcomes[r];
  return outcomes;
}

std::string page_html(const std::vector<Experiment>& experiments,
                      const std::optional<FittedDays>& fitted, const std::vector<Claim>& claims) {
  report::Page page(
      "Reproducing “Calculation of a power price equilibrium”",
      "The experiments of Troha and Hauser (arXiv 1409.6645). Their covariances and fitted plants "
      "are not published, so figures can agree in shape only. Each claim is in our words, and its "
      "verdict is computed from the results above it.");
  const auto count = [&](Verdict verdict) {
    return fixed(std::ranges::count(claims, verdict, &Claim::verdict));
  };
  page.add_headlines({{"Claims that hold", count(Verdict::holds)},
                      {"Claims that do not", count(Verdict::fails)},
                      {"Not tested", count(Verdict::untested)}});
  report::add_origins(page, national_run(experiments).market,
                      fitted ? fitted->run.market.warnings : std::vector<std::string>());
  auto first = claims.begin();
  for (const Experiment& experiment : experiments) {
    const auto end = first + experiment.claims.size();
    add_experiment(page, experiment, {first, end});
    first = end;
  }
  if (fitted) add_fitted_days(page, national_run(experiments), *fitted);
  return page.html();
}

std::string claims_csv(const std::vector<Claim>& claims) {
  std::ostringstream out;
  CsvWriter csv(out);
  csv.row({"experiment", "claim", "verdict", "evidence"});
  for (const Claim& claim : claims) {
    csv.row({claim.experiment, claim.text, to_string(claim.verdict), claim.evidence});
  }
  return out.str();
}

}  // namespace

std::string_view to_string(Verdict verdict) {
  if (verdict == Verdict::untested) return "not tested";
  return verdict == Verdict::holds ? "holds" : "does not hold";
}

Reproduction reproduce(const ReproductionInput& input, const StudyOptions& options) {
  if (!(input.startup_cost_per_mw > 0 && std::isfinite(input.startup_cost_per_mw))) {
    throw InputError("the assumed start-up cost must be a positive number");
  }
  Reproduction reproduction;
  std::vector<Experiment> experiments = prepare(input, reproduction);
  std::optional<FittedDays> fitted;
  if (!input.fitted.empty()) {
    const Scenario scenario = read_scenario(input.fitted);
    fitted.emplace(scenario.market, national_run(experiments).market, input.fitted.string());
    std::ranges::copy(scenario.files, std::back_inserter(reproduction.inputs));
    std::ranges::copy(scenario.warnings, std::back_inserter(reproduction.warnings));
  }
  reproduction.outcomes = solve_all(experiments, fitted, options);
  for (const Experiment& experiment : experiments) {
    std::ranges::move(judge(experiment), std::back_inserter(reproduction.claims));
  }
  reproduction.files = {{"reproduction.html", page_html(experiments, fitted, reproduction.claims)},
                        {"claims.csv", claims_csv(reproduction.claims)}};
  std::ranges::move(shipped_scenarios(), std::back_inserter(reproduction.files));
  return reproduction;
}

}  // namespace powereq
