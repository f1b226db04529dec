// The part of the memory estimate that is the same for every back end.
#pragma once

#include "powereq/qp/solver.hpp"
#include "support/sparse.hpp"

namespace powereq::qp {

/// What the solver holds besides its back end. It counts toward the memory limit.
inline double bytes_outside_backend(const Problem& problem, const Options& options) {
  constexpr double vectors = 30;  // Of the iteration, its refinement and the result, at most.
  const double unknowns = variable_count(problem) + row_count(problem);
  const auto entries =
      static_cast<double>(problem.constraints.values.size() + problem.hessian.values.size());
  // The matrices as given, scaled, transposed, and arranged for products.
  return 8 * vectors * unknowns + 12 * (options.equilibrate ? 4 : 3) * entries;
}

}  // namespace powereq::qp
