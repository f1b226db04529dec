// How far from convex a Hessian may be. data/convexity.hpp explains the two checks.
#pragma once

namespace powereq::qp::tuning {

/// H is convex if raising its diagonal makes it positive definite: by the first fraction, and the
/// second for each entry of the column. That much is lost in forming and factoring it.
inline constexpr double convexity_rounding = 1e-12, convexity_rounding_per_entry = 1e-14;
/// It is nearly convex if this fraction does so. Data written with six digits can need it.
inline constexpr double convexity_allowance = 5e-5;
/// A variable with next to no curvature may also hold noise of this share of the largest.
inline constexpr double curvature_noise = 1e-10;
/// If it has no bound, that must be harmless this many times further off than the solution lies.
inline constexpr double reach_of_free_variable = 1e3;
/// Steps toward a direction of negative curvature. The first finds it, and the rest clean it.
inline constexpr int curvature_search_steps = 3;
/// Passes that carry bounds through rows. Bounds written as rows need the first.
inline constexpr int bound_passes = 3;
/// A row adds the square of its length to the proof's matrix, up to so many entries in all.
inline constexpr double most_row_entries_in_proof = 2e7;

}  // namespace powereq::qp::tuning
