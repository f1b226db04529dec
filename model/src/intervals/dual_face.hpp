// All the multipliers that go with one solution of a programme.
//
// At a solution Hx + cost = A'y + z, and the left side is the same at every solution. So y can
// change by dy only if z changes by -A'dy. That change must be zero for a variable that lies
// between its bounds, as must dy for such a row; and no other multiplier may change its sign. The
// equations leave a few directions free, most often none, and the signs limit how far each goes.
#pragma once

#include <vector>

#include "intervals/linear.hpp"
#include "powereq/qp/solver.hpp"

namespace powereq::intervals {

/// form + slack >= 0, where slack > 0.
struct Inequality {
  Form form;
  double slack;
};

/// In coordinates whose origin is the solver's own answer.
struct DualFace {
  int dimensions = 0;
  std::vector<Form> changes;  ///< Of the multiplier of each row that was asked about.
  std::vector<Inequality> limits;
};

/// Asks about `count` rows from `first_row` on. The problem must be well scaled, since a bound is
/// taken to hold where its multiplier is larger than its slack. The variables in `ignored` are
/// taken as fixed, so that they limit nothing.
DualFace dual_face(const qp::Problem& problem, const qp::Result& solution, int first_row, int count,
                   std::span<const int> ignored);

}  // namespace powereq::intervals
