#pragma once

#include "powereq/qp/solver.hpp"

namespace powereq::qp {

/// `solve`, for a caller that has shown the Hessian to be convex. With a dense term, showing it
/// again would cost as much as an iteration.
Result solve_convex(Problem problem, Options options);

}  // namespace powereq::qp
