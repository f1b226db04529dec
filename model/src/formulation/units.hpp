#pragma once

#include <span>
#include <vector>

#include "assets/interface/asset_kind.hpp"

namespace powereq {

/// The units in which the programme is written. `prices` is [commodity][contract].
Units natural_units(const Market& market, std::span<const Activity> activities,
                    const std::vector<std::vector<double>>& prices);
Units natural_units(const Market& market);

}  // namespace powereq
