// The mean of a series that may have gaps.
#pragma once

#include <vector>

namespace powereq {

/// Of the values that are not NaN; NaN if there is none.
double mean(const std::vector<double>& values);

}  // namespace powereq
