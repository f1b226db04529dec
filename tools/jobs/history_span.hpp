// The part of history that a backtest or a fit is asked for.
#pragma once

#include <string>
#include <vector>

#include "powereq/backtest.hpp"

namespace powereq::jobs {

struct HistorySpan {
  /// They stretch or move the scenario's horizon, if it does not hold the span.
  std::vector<std::string> settings;
  WindowPlan plan;
};

/// From --from and --to. An empty end is the horizon's.
HistorySpan history_span(const Market& market, const std::string& from, const std::string& to,
                         WindowPlan plan);

}  // namespace powereq::jobs
