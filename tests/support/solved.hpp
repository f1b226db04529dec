// Checks of a market's solution against figures that were worked out by hand.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "support/markets.hpp"

namespace powereq::testing {

/// The equilibrium of a market that must have one, and pass `verify`.
inline Equilibrium solved(const Market& market) {
  Equilibrium result = solve(market, one_thread);
  if (result.status != qp::Status::optimal) throw std::runtime_error(joined(result.explanation));
  EXPECT_EQ(failures(market, result), "");
  return result;
}

/// The explanation of a market that must have none.
inline std::string why(const Market& market, qp::Status status = qp::Status::infeasible) {
  const Equilibrium result = solve(market, one_thread);
  EXPECT_EQ(qp::to_string(result.status), qp::to_string(status));
  return joined(result.explanation);
}

inline ::testing::AssertionResult are_near(const std::vector<double>& found,
                                           const std::vector<double>& expected) {
  const auto near = [](double a, double b) { return std::abs(a - b) < 1e-3; };
  if (std::ranges::equal(found, expected, near)) return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << "found " << ::testing::PrintToString(found);
}

}  // namespace powereq::testing
