// Keeps rounding from giving a pivot the wrong sign.
//
// A pivot is a sum, in error by a few roundings of its terms. Where they cancel, that error is all
// that is left. So each pivot is moved away from zero by about as much. This regularises exactly
// the pivots that need it, and changes none by more than rounding already has. Mending a pivot
// only once its sign is wrong comes too late: one that is barely right has by then spoilt the rest.
#pragma once

#include <cmath>

#include "common/tuning.hpp"

namespace powereq {

/// `pivot` should be positive, and `terms` is the sum of the magnitudes of its terms. One that is
/// too far below zero for rounding to explain is left there.
inline double guarded_pivot(double pivot, double terms) {
  const double margin = kernel_tuning::pivot_margin * terms;
  if (pivot > -margin / 2) return pivot + margin;
  if (pivot < -kernel_tuning::largest_mended_pivot * terms) return pivot;
  return kernel_tuning::mended_pivot_margin * terms - pivot;
}

}  // namespace powereq
