// Where keys act by jumps the loss is a staircase, and a descent ends on the nearest stair. So it
// is tried again from other points, far and near.
#pragma once

#include "fitting/descent.hpp"

namespace powereq::fitting {

struct RestartLimits {
  int steps = 0;         ///< A restart counts as one.
  double tolerance = 0;  ///< Of each descent.
  double size = 0;  ///< The assets times the periods of one pass. Fewer are tried if it is large.
};

/// If there are `jumping` keys, it moves away from `point`, or from the values at which the fit
/// began, and keeps the best end of any descent from there. It stops once several in a row have
/// found nothing better.
void restart_around(const Descent& descent, Point& point, const std::vector<double>& origin,
                    const std::vector<size_t>& jumping, const RestartLimits& limits,
                    const std::function<void(const Pass&, bool kept)>& on_restart);

}  // namespace powereq::fitting
