// Geometric scaling, after Curtis and Reid: the factors that bring the logarithms of all the data
// nearest to zero. A change of units only shifts those logarithms, and the fit takes the shift
// back, so the scaled problem does not depend on the units in which it was written.
#pragma once

#include "data/scaling.hpp"

namespace powereq::qp {

/// Improves `scaling`, whose factors need not be powers of two. `diagonal` is that of H.
void fit_logarithms(const Problem& problem, const std::vector<double>& diagonal, Scaling& scaling);

}  // namespace powereq::qp
