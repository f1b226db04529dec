// The structs that travel between a study and its workers.
#pragma once

#include "batch/wire.hpp"
#include "powereq/fit.hpp"
#include "powereq/sweep.hpp"
#include "solving/market_solver.hpp"

namespace powereq::studies {

// A member that is added to one of these, and not here, fails to compile.
#define CARRY_ALL(Struct, ...)                           \
  inline void carry_members(Wire& wire, Struct& whole) { \
    auto& [__VA_ARGS__] = whole;                         \
    wire(__VA_ARGS__);                                   \
  }

CARRY_ALL(Outcome, status, solved, message, iterations)
CARRY_ALL(Observed, price, fuel_mw)
CARRY_ALL(Delivery, start, periods, period_minutes, time_zone, demand_mw, observed)
CARRY_ALL(WindowPlan, days, overlap_hours, from, to, scenario_periods)
CARRY_ALL(ForwardPrice, product, delivery_start, price, zone, delivery_end, place)
CARRY_ALL(SweepAxis, keys, values, name, unit, labels)
CARRY_ALL(SweepPoint::Product, name, price, volume_mw, untraded, not_unique, zone, zone_spot_price)
CARRY_ALL(SweepPoint, labels, outcome, objective, mean_spot_price, price_error, price_correlation,
          products, fuel_mw, currency, spot_price, delivery)
CARRY_ALL(OpenEnd, level_mwh, value, slope)
CARRY_ALL(StoreEnds, opening, closing)
CARRY_ALL(Units, mw, rate, price, money, trade_mw)
CARRY_ALL(Solution, result, units, holds, spans)

#undef CARRY_ALL

/// What a warm start needs.
inline void carry_members(Wire& wire, qp::Result& result) {
  wire(result.status, result.x, result.y, result.z);
}

// Callbacks stay behind.

inline void carry_members(Wire& wire, qp::Options& options) {
  wire(options.tolerance, options.max_iterations, options.time_limit, options.kkt, options.threads,
       options.equilibrate, options.memory_limit, options.check_convexity,
       options.reduce_certificate, options.presolve);
}

inline void carry_members(Wire& wire, FitOptions& options) {
  auto& [windows, every, holdout, forwards, mix_weight, max_steps, on_step] = options;
  wire(windows, every, holdout, forwards, mix_weight, max_steps);
}

}  // namespace powereq::studies
