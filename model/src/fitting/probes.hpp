// What derivatives cannot see. A price jumps when demand passes from one plant to the next, and the
// fuel mix when two plants swap places. Probes move one key at a time by a finite way.
#pragma once

#include "fitting/descent.hpp"

namespace powereq::fitting {

/// Those whose jumps and kinks are large beside the loss at `point`, and so may hide a lower one.
std::vector<size_t> keys_with_jumps(const Descent& descent, const Point& point);

/// Gives `point` the slopes that hold over about its errors' size, for these keys.
/// Returns how far each key could be moved with no effect at all.
std::vector<double> smooth_over_jumps(const Descent& descent, Point& point,
                                      const std::vector<size_t>& keys);

}  // namespace powereq::fitting
