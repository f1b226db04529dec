// The tuning numbers of derivatives, in scaled units. derivatives/linearisation.hpp has the terms.
#pragma once

namespace powereq::qp::tuning {

/// Theta is multiplied by the odds that its bound holds, to this power. The odds are about theta
/// over the curvature, so the error that is left is about that ratio to the next power.
inline constexpr int sharpening_exponent = 8;
/// It is not taken below this, nor above its inverse. Where a change makes the solution jump, the
/// derivative goes as 1 / theta, and its rounding must not swamp the rest.
inline constexpr double sharpest_theta = 1e-14;
/// Regularisation holds back each direction of small curvature, and a refinement frees only a few.
inline constexpr int most_derivative_refinements = 10;

}  // namespace powereq::qp::tuning
