// Between a change in each of a problem's numbers and the disturbance that it makes. The two
// functions are each other's transposes.
#pragma once

#include "derivatives/linearisation.hpp"

namespace powereq::qp {

/// A problem's matrices as the caller gave them, and a solution.
struct SolvedData {
  const SparseMatrix& hessian;
  HessianForm form;
  const SparseMatrix& constraints;
  const Result& at;
};

/// Throws InputError for a member of the wrong length, or a number that is not finite.
Disturbance disturbance_of(const SolvedData& data, const DataChange& change);

DataChange gradient_of(const SolvedData& data, const Disturbance& gradient);

/// `weights` with zeros for its empty members. Throws as `disturbance_of` does.
SolutionChange filled_in(const Result& at, SolutionChange weights);

}  // namespace powereq::qp
