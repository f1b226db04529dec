#pragma once

#include <string>
#include <vector>

#include "powereq/qp/solver.hpp"

namespace powereq::qp {

/// Throws InputError, naming a variable, unless H is positive semidefinite up to the rounding of
/// data written with a few digits. Returns a warning if it needed that allowance.
std::vector<std::string> check_convex(const SparseMatrix& full_hessian,
                                      const std::vector<DenseTerm>& dense_terms,
                                      const Options& options);

}  // namespace powereq::qp
