// Rounded data can leave a semidefinite H with a slightly negative eigenvalue, and no threshold
// tells that from a true saddle. So such a problem is solved, and the answer must then be proved.
#pragma once

#include <vector>

#include "powereq/qp/solver.hpp"

namespace powereq::qp {

enum class Convexity { unchecked, convex, nearly_convex };

/// Throws InputError, naming a variable, if H is further from convex than rounded data can be.
Convexity check_convex(const SparseMatrix& full_hessian, const std::vector<DenseTerm>& dense_terms,
                       const Options& options);

/// For a nearly convex problem. Throws InputError if the method failed, or if its solution cannot
/// be proved to be the global minimum.
void check_minimum(const Problem& problem, const Result& result, const Options& options);

/// The share of its diagonal entry by which arithmetic alone may leave a column short of convex.
double rounding_of_column(int entries);

}  // namespace powereq::qp
