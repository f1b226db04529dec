// Gaps in metering that a history's demand records as a sudden plunge.
#pragma once

#include <string>
#include <vector>

#include "powereq/market.hpp"

namespace powereq::studies {

struct Dropout {
  int zone = 0;
  int first_period = 0;
  int periods = 0;
};

std::vector<Dropout> find_dropouts(const Market& history);

/// Sets the price and the outputs in its periods to NaN.
void blank_out(const Dropout& dropout, Observed& series);

/// With demand in a straight line across each dropout, and nothing observed in it.
Market mended(Market history, const std::vector<Dropout>& dropouts);

/// A warning for each.
std::vector<std::string> dropout_warnings(const Market& history,
                                          const std::vector<Dropout>& dropouts);

}  // namespace powereq::studies
