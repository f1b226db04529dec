// Synthetic problems whose solutions are known by construction, and independent checks of results.
#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "kkt/sample_systems.hpp"
#include "powereq/qp/solver.hpp"

namespace powereq::qp {

inline SparseMatrix matrix(const std::vector<std::vector<double>>& rows) {
  std::vector<Triplet> entries;
  for (int i = 0; i < rows.size(); ++i) {
    for (int j = 0; j < rows[i].size(); ++j) {
      if (rows[i][j] != 0) entries.push_back({i, j, rows[i][j]});
    }
  }
  return SparseMatrix::from_triplets(static_cast<int>(rows.size()),
                                     static_cast<int>(rows.front().size()), entries);
}

inline std::vector<double> times(const SparseMatrix& a, const std::vector<double>& x) {
  std::vector<double> product(a.rows);
  for (int j = 0; j < a.cols; ++j) {
    for (int k = a.starts[j]; k < a.starts[j + 1]; ++k) product[a.indices[k]] += a.values[k] * x[j];
  }
  return product;
}

inline std::vector<double> transpose_times(const SparseMatrix& a, const std::vector<double>& y) {
  std::vector<double> product(a.cols);
  for (int j = 0; j < a.cols; ++j) {
    for (int k = a.starts[j]; k < a.starts[j + 1]; ++k) product[j] += a.values[k] * y[a.indices[k]];
  }
  return product;
}

inline std::vector<double> hessian_times(const Problem& problem, const std::vector<double>& x) {
  const SparseMatrix upper = upper_hessian(problem);
  std::vector<double> product = times(upper, x);
  for (int j = 0; j < upper.cols; ++j) {
    for (int k = upper.starts[j]; k < upper.starts[j + 1]; ++k) {
      if (upper.indices[k] != j) product[j] += upper.values[k] * x[upper.indices[k]];
    }
  }
  return product;
}

struct Planted {
  Problem problem;
  double objective = 0;
};

/// Chooses bounds and costs for the matrices of `problem` so that a random point meets the
/// optimality conditions. Every kind of bound occurs, active and not.
inline Planted plant_solution(Problem problem, SeededRandom& random) {
  const auto choose_bounds = [&](const std::vector<double>& values, std::vector<double>& lower,
                                 std::vector<double>& upper) {
    std::vector<double> multipliers;
    lower = upper = values;
    for (size_t k = 0; k < values.size(); ++k) {
      const auto distance = [&] {
        return random.below(3) == 0 ? infinity : random.between(0.1, 5);
      };
      const int kind = random.below(8);  // At the lower bound, the upper, both, or neither.
      if (kind != 0 && kind != 2) lower[k] -= distance();
      if (kind != 1 && kind != 2) upper[k] += distance();
      const double size = random.between(0.1, 2);
      multipliers.push_back(kind > 2 ? 0 : (kind == 0 ? size : -size));
    }
    return multipliers;
  };
  std::vector<double> x(problem.cost.size());
  for (double& value : x) value = random.between(-3, 3);
  const std::vector<double> z = choose_bounds(x, problem.lower, problem.upper);
  const std::vector<double> y =
      choose_bounds(times(problem.constraints, x), problem.row_lower, problem.row_upper);
  const std::vector<double> pull = transpose_times(problem.constraints, y);
  const std::vector<double> bend = hessian_times(problem, x);
  double objective = problem.constant = 7;
  for (size_t j = 0; j < x.size(); ++j) {
    problem.cost[j] = pull[j] + z[j] - bend[j];
    objective += x[j] * (problem.cost[j] + bend[j] / 2);
  }
  return {std::move(problem), objective};
}

inline Planted planted_sample(std::string_view name, unsigned seed = 1) {
  SeededRandom random(seed);
  for (SampleSystem& sample : sample_systems(random)) {
    if (sample.name == name) return plant_solution(std::move(sample.problem), random);
  }
  throw std::invalid_argument("no such sample");
}

/// The optimality conditions, for a problem that has all its bounds.
inline void expect_optimal(const Problem& problem, const Result& result, double accuracy = 1e-5) {
  ASSERT_EQ(result.status, Status::optimal) << to_string(result.status);
  const auto check = [&](double value, double multiplier, double lower, double upper) {
    EXPECT_GE(value, lower - accuracy);
    EXPECT_LE(value, upper + accuracy);
    if (std::abs(multiplier) > 1e-3) {
      EXPECT_NEAR(value, multiplier > 0 ? lower : upper, 1e3 * accuracy);
    }
  };
  const std::vector<double> activity = times(problem.constraints, result.x);
  for (size_t i = 0; i < activity.size(); ++i) {
    check(activity[i], result.y[i], problem.row_lower[i], problem.row_upper[i]);
  }
  const std::vector<double> pull = transpose_times(problem.constraints, result.y);
  const std::vector<double> bend = hessian_times(problem, result.x);
  for (size_t j = 0; j < result.x.size(); ++j) {
    check(result.x[j], result.z[j], problem.lower[j], problem.upper[j]);
    EXPECT_NEAR(bend[j] + problem.cost[j], pull[j] + result.z[j], accuracy);
  }
}

/// The message of the InputError that `action` throws; empty if it throws none.
template <class Action>
std::string error_of(const Action& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

#define EXPECT_REFUSED(statement, text)                                        \
  {                                                                            \
    const std::string message = error_of([&] { statement; });                  \
    EXPECT_NE(message.find(text), std::string::npos) << '"' << message << '"'; \
  }

class OnBothBackends : public ::testing::TestWithParam<Kkt> {
 protected:
  /// One goes without the presolve, which leaves little of a small problem for the method.
  static Options options() {
    return {.kkt = GetParam(), .threads = 1, .presolve = GetParam() == Kkt::sparse};
  }
};

inline std::string backend_name(const ::testing::TestParamInfo<Kkt>& info) {
  return info.param == Kkt::schur ? "schur" : "sparse";
}

}  // namespace powereq::qp
