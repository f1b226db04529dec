#include "jobs/history_span.hpp"

#include "jobs/jobs.hpp"

namespace powereq::jobs {

HistorySpan history_span(const Market& market, const std::string& from, const std::string& to,
                         WindowPlan plan) {
  std::vector<std::string> settings = horizon_settings(market, from, to);
  const Delivery& delivery = market.delivery;
  const std::chrono::minutes period(delivery.period_minutes);
  const Time own_end = delivery.start + period * delivery.periods,
             start = from.empty() ? delivery.start : flag_time("--from", from, market),
             end = to.empty() ? own_end : flag_time("--to", to, market);
  plan.scenario_periods = delivery.periods;
  if (start < delivery.start || start >= own_end ||
      ((start - delivery.start) % period).count() != 0)
    return {std::move(settings), plan};
  // What came before still sets the stores' levels and the players' risk.
  plan.from = start;
  plan.to = end;
  if (end <= own_end) return {{}, plan};
  return {horizon_settings(market, "", to), plan};
}

}  // namespace powereq::jobs
