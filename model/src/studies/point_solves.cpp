#include "studies/point_solves.hpp"

#include <algorithm>
#include <mutex>
#include <set>

#include "batch/carried.hpp"
#include "common/files/without_folders.hpp"
#include "scenario/parts.hpp"
#include "studies/sweep_points.hpp"

namespace powereq::studies {
namespace {

/// Longer runs would save little, and share the work less evenly: some ranges of a key are dearer.
constexpr int warm_run = 6;

bool leaves_risk_alone(const std::string& key) {
  const auto ends = [&](std::string_view name) { return key.ends_with(name); };
  return key.find("risk.") == std::string::npos && !key.starts_with('*') &&
         (ends(".price") || ends("scale") || ends(".shift") || ends(".risk_aversion") ||
          ends(".spread") || ends(".impact"));
}

// A covariance takes longer to read and check than its market takes to solve, so that is done once.
std::optional<Scenario> lender_of_risk(const Sweep& sweep, const ScenarioSource& source) try {
  for (const SweepAxis& axis : sweep.axes) {
    if (!std::ranges::all_of(axis.keys, leaves_risk_alone)) return std::nullopt;
  }
  const std::vector<std::string> settings = point_settings(sweep, 0);
  Scenario unread;
  const input::Node root = input::root_with(source, settings, unread);
  const input::Node* risk = root.find("risk");
  if (risk == nullptr || !(risk->find("covariance") || risk->find("factors"))) return std::nullopt;
  return input::read_again(source, settings, std::nullopt);
} catch (const InputError&) {
  return std::nullopt;  // Each point then reports its own fault.
}

}  // namespace

SweepResult solve_points(const Sweep& sweep, const SolveBatch& solve) {
  const int size = count_points(sweep);
  const auto source =
      sweep.texts.empty() ? ScenarioSource(sweep.scenario) : ScenarioSource(sweep.texts);
  SweepResult result{sweep, std::vector<SweepPoint>(size)};
  std::vector<std::vector<std::string>> warnings(size);
  std::set<std::filesystem::path> files;
  if (sweep.texts.empty()) files.insert(sweep.scenario);
  std::mutex files_mutex;
  std::optional<Scenario> lender;
  std::once_flag lender_is_read;

  Batch batch{.size = size, .run_length = warm_run};
  batch.market = [&](int p) {
    std::call_once(lender_is_read, [&] { lender = lender_of_risk(sweep, source); });
    Scenario scenario = input::read_again(source, point_settings(sweep, p), lender);
    warnings[p] = std::move(scenario.warnings);
    for (const std::string& omission : scenario.market.omissions)
      warnings[p].push_back("Left out: " + omission);
    const std::lock_guard lock(files_mutex);
    files.insert(scenario.files.begin(), scenario.files.end());
    return std::move(scenario.market);
  };
  batch.on_solved = [&](int p, const Market& market, const Equilibrium& equilibrium) {
    summarise(market, equilibrium, size <= most_curves, result.points[p]);
  };
  batch.recipe = [&](Wire& wire) {
    wire(StudyKind::sweep, sweep.texts, sweep.settings, sweep.axes);
  };
  batch.found = [&](int p, Wire& wire) { wire(result.points[p], warnings[p]); };
  const std::vector<Outcome> outcomes = solve(batch);

  for (SweepAxis& axis : result.sweep.axes)
    axis.labels = distinct_without_folders(axis.labels.empty() ? axis.values : axis.labels);
  for (int p = 0; p < size; ++p) {
    SweepPoint& point = result.points[p];
    point.labels = point_labels(result.sweep, p);
    point.outcome = outcomes[p];
    for (const std::string& warning : warnings[p]) {
      point.outcome.message += (point.outcome.message.empty() ? "" : " ") + warning;
    }
  }
  result.files.assign(files.begin(), files.end());
  return result;
}

void serve_sweep(Wire& recipe, const SolveBatch& solve) {
  Sweep sweep;
  recipe(sweep.texts, sweep.settings, sweep.axes);
  solve_points(sweep, solve);
}

}  // namespace powereq::studies
