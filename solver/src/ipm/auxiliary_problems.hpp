// Problems that always have a solution, or a certificate, and so answer one question about another.
#pragma once

#include "data/scaled_problem.hpp"

namespace powereq::qp {

/// Can the constraints be met?
Problem constraints_of(const Problem& problem);

/// Lets each row be broken at a cost of 1. If that costs anything, the multipliers are a
/// certificate of infeasibility.
Problem elastic_problem(const Problem& scaled);

/// Is there a direction d, in scaled units, with Hd = 0 and cost'd = -1 that no constraint blocks?
Problem ray_problem(const ScaledProblem& scaled);

/// Lets the rows that have a weight, in their order, be broken on that weight's side by one common
/// amount, which is minimised. The multipliers are then a vertex of the set of certificates, and by
/// Gleeson and Ryan's theorem no row can be left out of the conflict that a vertex shows.
Problem conflict_problem(const Problem& problem, const Scaling& scaling,
                         const std::vector<double>& weights);

}  // namespace powereq::qp
