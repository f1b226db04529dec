// Nested dissection of what minimum degree leaves after its first, cheap eliminations.
//
// Most unknowns of a linear programme hang off a much smaller core: a bound's row, a unit's own
// variables. They mislead a search for balanced separators, and take most of its time. Without
// them it finds the cuts between stages of time, or between regions.
#pragma once

#include <vector>

#include "sparse/ordering.hpp"

namespace powereq::qp {

/// An order for the matrix with the upper triangle `upper`. It begins with the shortest columns of
/// `greedy`, and ends with the unknowns that `is_dense` marks. Empty if no core is left.
std::vector<int> dissect_core(const SparseMatrix& upper, const Ordering& greedy,
                              const std::vector<bool>& is_dense, const Options& options);

}  // namespace powereq::qp
