#include "history/windows.hpp"

#include <fmt/core.h>

#include <cmath>

#include "assets/kinds.hpp"
#include "base/time.hpp"
#include "market/terms.hpp"

namespace powereq::studies {
namespace {

constexpr int longest_window_days = 36'600;

int overlap_periods(const Market& history, const WindowPlan& plan) {
  const int hours = plan.overlap_hours.value_or(24);
  if (hours < 0 || hours > 24 * longest_window_days)
    throw InputError(fmt::format("an overlap must have 0 to {} hours", 24 * longest_window_days));
  return static_cast<int>(std::ceil(60.0 * hours / history.delivery.period_minutes));
}

}  // namespace

long period_at(const Market& market, Time time) {
  const double minutes = (time - market.delivery.start).count() / 60.0;
  return std::lround(std::floor(minutes / market.delivery.period_minutes));
}

std::vector<BacktestWindow> cut_into_windows(const Market& history, const WindowPlan& plan,
                                             int first, int end) {
  if (plan.days < 1 || plan.days > longest_window_days)
    throw InputError(fmt::format("a window must have 1 to {} days", longest_window_days));
  const input::Zone zone(history.delivery.time_zone);
  std::vector<BacktestWindow> windows;
  input::WallTime wall = zone.wall(period_start(history, first));
  while (first < end) {
    wall += std::chrono::days(plan.days);
    const int next = std::min<long>(period_at(history, zone.instants(wall).first), end);
    if (next > first) windows.push_back({first, next - first});
    first = std::max(first, next);
  }
  return windows;
}

void require_parametric_risk(const Market& history, const char* study) {
  if (std::holds_alternative<ParametricRisk>(history.risk)) return;
  throw InputError(fmt::format(
      "{} needs risk given by volatility and noise: risk.covariance and risk.factors describe the "
      "contracts of one horizon, and each window has its own",
      study));
}

WindowCutter::WindowCutter(const Market& history, const WindowPlan& plan)
    : history_(history), overlap_(overlap_periods(history, plan)), bare_(history) {
  bare_.delivery.observed = {};
  for (Zone& zone : bare_.zones) zone.observed = {};
  cut(0, 0, bare_);
}

void WindowCutter::cut(int first_period, int periods, Market& window) const {
  const auto part = [&](const std::vector<double>& whole) {
    return part_of(whole, first_period, periods);
  };
  const auto cut_curve = [&](const PriceCurve& whole, PriceCurve& curve) {
    if (const auto* series = std::get_if<std::vector<double>>(&whole)) curve = part(*series);
  };
  const auto cut_reserve = [&](const std::optional<Reserve>& whole, std::optional<Reserve>& to) {
    if (whole) to->requirement_mw = part(whole->requirement_mw);
  };
  window.delivery.periods = periods;
  window.delivery.demand_mw = part(history_.delivery.demand_mw);
  cut_reserve(history_.reserve, window.reserve);
  for (size_t z = 0; z < window.zones.size(); ++z) {
    window.zones[z].demand_mw = part(history_.zones[z].demand_mw);
    cut_reserve(history_.zones[z].reserve, window.zones[z].reserve);
  }
  cut_curve(history_.carbon_price, window.carbon_price);
  for (size_t l = 0; l < window.fuels.size(); ++l)
    cut_curve(history_.fuels[l].price, window.fuels[l].price);
  for (const AssetKind* kind : asset_kinds()) kind->cut(history_, first_period, window);
}

Market WindowCutter::market_of(const BacktestWindow& window) const {
  const int first = window.first_period - lead(window), end = window.first_period + window.periods;
  Market market = bare_;
  cut(first, end + std::min(overlap_, history_.delivery.periods - end) - first, market);
  const auto shift = period_start(history_, first) - history_.delivery.start;
  market.as_of += shift;
  market.delivery.start += shift;
  for (Product& product : market.products) {
    if (product.traded) *product.traded += shift;
  }
  return market;
}

}  // namespace powereq::studies
