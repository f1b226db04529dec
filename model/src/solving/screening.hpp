// Plants far from the margin are left out of a solve and checked afterwards, so the answer is
// exact.
#pragma once

#include <vector>

#include "programme/layout.hpp"

namespace powereq {

/// A guess from each zone's merit order. Empty if holding them would save too little.
std::vector<Hold> screen_plants(const Market& market, const std::vector<Contract>& contracts,
                                double typical_price);

/// False, and `holds` is left alone, if every held plant is where it would choose to be. Otherwise
/// it frees those that are not, and those that are near it. `margins` are from `holding_margins`.
bool release_plants(const std::vector<double>& margins, double typical_price,
                    std::vector<Hold>& holds);

/// Whether the plants held in `kept` would serve in place of those of `guess`: they are held there
/// too, and are nearly as many.
bool serves_for(const std::vector<Hold>& kept, const std::vector<Hold>& guess);

}  // namespace powereq
