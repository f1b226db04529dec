// Groups the columns of a sparse factor into supernodes, each of which can be a dense front.
//
// CHOLMOD does this only in its Supernodal module, which is optional. A build without it ignores
// the request, and says nothing.
#pragma once

#include <span>
#include <vector>

#include "powereq/qp/problem.hpp"

namespace powereq::qp {

/// Groups of unknowns that are eliminated together, children before parents.
struct Supernodes {
  std::vector<int> of_unknown;  ///< By column of the matrix; -1 for the trailing unknowns.
  std::vector<int> parent;      ///< -1 at the top.
};

/// `upper` is the upper triangle of a symmetric matrix. `order` lists its columns in the order of
/// elimination, and `counts` the entries that each of those has in the factor. The matrix's last
/// `trailing` columns must be eliminated after their neighbours, and are left to the caller.
Supernodes find_supernodes(const SparseMatrix& upper, std::span<const int> order,
                           std::span<const int> counts, int trailing);

}  // namespace powereq::qp
