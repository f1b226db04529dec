#include "powereq/backtest.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "history/baselines.hpp"
#include "history/coupling.hpp"
#include "history/dropouts.hpp"
#include "history/guide.hpp"
#include "history/scores.hpp"
#include "history/window_solves.hpp"
#include "history/windows.hpp"
#include "market/zones.hpp"

namespace powereq {
namespace {

using namespace studies;

void require_observations(const Market& history) {
  if (observed_quantities(history).empty()) {
    throw InputError(fmt::format("a backtest needs {}.observed, with a price or a fuel's output",
                                 history.zones.empty() ? "delivery" : "zone.NAME"));
  }
}

/// The outcome of each window, and the model's series in each zone.
struct ModelRun {
  ModelRun(const Market& history, const Windows& cuts, const Pieces& pieces,
           const StudyOptions& options)
      : series(zone_count(history), blank_series(history)) {
    const std::vector<SolvedPiece> solved =
        solve_pieces(history, pieces, solver_of_batches(options));
    for (size_t p = 0; p < pieces.size(); ++p) {
      for (const int w : pieces[p].windows) {
        const BacktestWindow& window = cuts[w];
        backtest.windows.push_back({window.first_period, window.periods, solved[p].outcome});
        for (size_t z = 0; z < solved[p].series.size(); ++z) {
          copy_window(solved[p].series[z], window.first_period - pieces[p].first_period, window,
                      series[z]);
        }
      }
    }
  }

  Backtest backtest;
  std::vector<Observed> series;
};

ModelRun run_model(const Market& history, const WindowPlan& plan, const StudyOptions& options) {
  const Windows windows(history, plan, is_tied(history));
  const std::vector<int> all = windows.indices();
  std::optional<Guide> guide;
  const auto apart = [&] {
    return ModelRun(history, windows, guide->leading(windows.apart(all)), options);
  };
  if (!windows.prefer_whole() && guide.emplace(history, options.solver).is_sound()) return apart();
  ModelRun whole(history, windows, windows.together(all), options);
  if (whole.backtest.is_complete() || windows.are_tied()) return whole;
  // The windows show where it fails, unless it fails only as a whole.
  if (!guide) guide.emplace(history, options.solver);
  ModelRun parts = apart();
  return parts.backtest.is_complete() && windows.cover_horizon(all) ? whole : parts;
}

}  // namespace

bool Backtest::is_complete() const {
  return std::ranges::all_of(windows, [](const auto& window) { return window.outcome.solved; });
}

Backtest run_backtest(const Market& history, const WindowPlan& plan, const StudyOptions& options) {
  validate(history);
  const std::vector<Dropout> dropouts = find_dropouts(history);
  const Market sound = observed_in_span(mended(history, dropouts), plan);
  require_observations(sound);
  auto [backtest, model] = run_model(sound, plan, options);
  refuse_if_all_are_refused(backtest.windows);
  backtest.warnings = dropout_warnings(history, dropouts, backtest.windows);
  std::ranges::move(window_warnings(history, backtest.windows),
                    std::back_inserter(backtest.warnings));

  // The page then shows a gap there.
  for (const auto& [zone, first, periods] : dropouts) blank_out(first, periods, model[zone]);
  for (int z = 0; z < zone_count(sound); ++z) {
    const Observed& observed = zone_at(sound, z).observed;
    backtest.estimates.push_back({"model", model[z], z});
    backtest.estimates.push_back({"week_earlier", week_earlier(sound, observed), z});
    backtest.estimates.push_back({"merit_order", merit_order(sound, z), z});
    if (observed.price.empty()) continue;
    backtest.estimates.push_back(
        {"corrected", {corrected_price(sound, model[z].price, observed.price)}, z});
  }
  std::vector<std::string> incomplete;
  if (!backtest.is_complete()) incomplete = {"model", "corrected"};
  backtest.scores = score(sound, backtest.estimates, incomplete);
  return std::move(backtest);
}

Backtest run_backtest(const Market& history, int window_days, const StudyOptions& options) {
  return run_backtest(history, WindowPlan{window_days}, options);
}

}  // namespace powereq
