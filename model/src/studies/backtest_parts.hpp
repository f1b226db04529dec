// What a backtest and its output share.
#pragma once

#include <string>
#include <vector>

#include "powereq/backtest.hpp"

namespace powereq::studies {

/// The price, or one fuel's output, in one zone.
struct Quantity {
  std::string fuel;  ///< Empty for the price.
  int zone = 0;

  std::string name() const { return fuel.empty() ? "price" : fuel + "_mw"; }
  const std::vector<double>& in(const Observed& series) const {
    return fuel.empty() ? series.price : series.fuel_mw.at(fuel);
  }
};

std::vector<Quantity> observed_quantities(const Market& history);

/// The observed series, with NaN wherever a method has no value. A method that has none at all,
/// such as last week's value in a history of days, takes no period from the others.
std::vector<double> scored_periods(const Market& history,
                                   const std::vector<MethodEstimate>& estimates,
                                   const Quantity& quantity);

/// The market on part of its horizon, seen from as far ahead as the whole was.
Market window_of(const Market& history, int first_period, int periods);

}  // namespace powereq::studies
