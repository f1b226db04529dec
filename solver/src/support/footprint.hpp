// The part of the memory estimate that is the same for every back end.
#pragma once

#include "powereq/qp/solver.hpp"
#include "support/sparse.hpp"
#include "tuning/factorisation.hpp"

namespace powereq::qp {

inline constexpr double bytes_per_sparse_entry = sizeof(double) + sizeof(int);

/// What the solver holds besides its back end. It counts toward the memory limit.
inline double bytes_outside_backend(const Problem& problem, const Options& options) {
  const double unknowns = variable_count(problem) + row_count(problem);
  const auto entries =
      static_cast<double>(problem.constraints.values.size() + problem.hessian.values.size());
  // The matrices as given, scaled, transposed, and arranged for products.
  return sizeof(double) * tuning::vectors_outside_backend * unknowns +
         bytes_per_sparse_entry * (options.equilibrate ? 4 : 3) * entries;
}

}  // namespace powereq::qp
