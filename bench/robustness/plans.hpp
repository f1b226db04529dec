// Small synthetic planning models, as linear programmes with no labels. Each has a solution.
#pragma once

#include "powereq/qp/problem.hpp"

namespace powereq::robustness {

enum class PlanKind {
  night_sun,   ///< A capacity expansion whose sun at night is 1e-7 to 1e-14, and not 0.
  rounding,    ///< Feasible only to rounding: sun just below 0, or a fleet just short of demand.
  thin_slack,  ///< The least or most of one capacity, at a cost within 1e-9 to 1e-4 of the least.
  commitment   ///< A relaxed unit commitment on a network, with huge penalties and idle columns.
};

qp::Problem extreme_plan(PlanKind kind, unsigned seed);

}  // namespace powereq::robustness
