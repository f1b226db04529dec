// Solves one seeded case of a kind, and checks the verdict without trusting the solver.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <variant>

#include "markets.hpp"
#include "plans.hpp"
#include "powereq/qp/solver.hpp"

namespace powereq::robustness {

struct Kind {
  std::string_view name;
  std::variant<MarketKind, PlanKind> cases;
};

inline constexpr std::array<Kind, 9> kinds = {{{"trade-limit", MarketKind::trade_limit},
                                               {"idle-stores", MarketKind::idle_stores},
                                               {"neutral", MarketKind::neutral},
                                               {"tiny-values", MarketKind::tiny_values},
                                               {"mixed", MarketKind::mixed},
                                               {"night-sun", PlanKind::night_sun},
                                               {"rounding", PlanKind::rounding},
                                               {"thin-slack", PlanKind::thin_slack},
                                               {"commitment", PlanKind::commitment}}};

struct Trial {
  qp::Status status = qp::Status::numerical_failure;
  int iterations = 0;
  std::string fault;  ///< Empty if it reached a verdict that passed the check.
};

Trial run_trial(const Kind& kind, unsigned seed, const qp::Options& options);

/// What is wrong with a result of a linear programme, or with a proof of infeasibility of any.
std::string fault_of(const qp::Problem& problem, const qp::Result& result);

}  // namespace powereq::robustness
