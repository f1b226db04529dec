// A backtest's windows as one batch.
#pragma once

#include "batch/tasks.hpp"
#include "powereq/backtest.hpp"

namespace powereq::studies {

/// Each is by zone, over the window's own market, and is empty if the window gave none.
struct WindowSeries {
  std::vector<Observed> model, merit_order;
  int lead = 0;  ///< The periods that come before the window.
};

struct SolvedWindows {
  std::vector<BacktestWindow> windows;
  std::vector<WindowSeries> series;
};

/// `history` is valid, and has no dropouts.
SolvedWindows solve_windows(const Market& history, const WindowPlan& plan, const SolveBatch& solve);

/// Makes that batch again from its recipe, on a worker.
void serve_backtest(Wire& recipe, const SolveBatch& solve);

}  // namespace powereq::studies
