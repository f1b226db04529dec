// Makes a smaller problem, from whose solution or certificate the original's can be restored.
#pragma once

#include "presolve/postsolve.hpp"

namespace powereq::qp::presolve {

struct Reduction {
  Problem problem;
  Postsolve postsolve;
};

/// `problem` is normalised, has no dense terms, and outlives the result. `units` has the natural
/// unit of each variable. `options` serves only to be interrupted.
Reduction reduce(const Problem& problem, const std::vector<double>& units, const Options& options);

}  // namespace powereq::qp::presolve
