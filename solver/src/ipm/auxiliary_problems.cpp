#include "ipm/auxiliary_problems.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numbers>

#include "support/kkt_graph.hpp"

namespace powereq::qp {

Problem constraints_of(const Problem& problem) {
  return {.cost = std::vector<double>(problem.cost.size()),
          .constraints = problem.constraints,
          .row_lower = problem.row_lower,
          .row_upper = problem.row_upper,
          .lower = problem.lower,
          .upper = problem.upper,
          .blocks = problem.blocks};
}

Problem elastic_problem(const Problem& scaled) {
  Problem problem = constraints_of(scaled);
  problem.blocks = {};
  SparseMatrix& a = problem.constraints;
  for (int i = 0; i < a.rows; ++i) {
    for (const double sign : {1.0, -1.0}) {
      if (std::isinf(sign > 0 ? problem.row_lower[i] : problem.row_upper[i])) continue;
      a.indices.push_back(i);
      a.values.push_back(sign);
      a.starts.push_back(static_cast<int>(a.indices.size()));
      ++a.cols;
    }
  }
  problem.cost.resize(a.cols, 1);
  problem.lower.resize(a.cols, 0);
  problem.upper.resize(a.cols, infinity);
  return problem;
}

Problem ray_problem(const ScaledProblem& scaled) {
  const int n = scaled.variables(), all = scaled.unknowns();
  const Problem& data = scaled.original();
  const auto side = [](double bound) { return std::isinf(bound) ? bound : 0; };
  // The rows are Hd, Ad and cost'd.
  Problem problem{.cost = std::vector<double>(n),
                  .row_lower = std::vector<double>(n),
                  .row_upper = std::vector<double>(n)};
  std::ranges::transform(data.lower, std::back_inserter(problem.lower), side);
  std::ranges::transform(data.upper, std::back_inserter(problem.upper), side);
  std::ranges::transform(data.row_lower, std::back_inserter(problem.row_lower), side);
  std::ranges::transform(data.row_upper, std::back_inserter(problem.row_upper), side);
  problem.row_lower.push_back(-1);
  problem.row_upper.push_back(-1);
  std::vector<Triplet> entries;
  for (int j = 0; j < n; ++j) {
    if (problem.lower[j] == problem.upper[j]) continue;
    entries.push_back({all, j, scaled.scaled().cost[j]});
    for_entries(scaled.system(), j, [&](int k, EntryValue value) {
      entries.push_back({k, j, value.get()});
    });
  }
  problem.constraints = SparseMatrix::from_triplets(all + 1, n, entries);
  return problem;
}

Problem conflict_problem(const Problem& problem, const Scaling& scaling,
                         const std::vector<double>& weights) {
  Problem conflict{.cost = {1}, .lower = {0}, .upper = {infinity}};
  std::vector<Triplet> entries;
  std::vector<int> place(weights.size());
  for (int i = 0; i < row_count(problem); ++i) {
    if (weights[i] == 0) continue;
    place[i] = row_count(conflict);
    // No two rows give way at the same rate, or equal conflicts would tie and all be shown.
    const double rate = 1 + std::fmod(i * std::numbers::phi, 1);
    entries.push_back({place[i], 0, std::copysign(rate / scaling.row[i], weights[i])});
    conflict.row_lower.push_back(weights[i] > 0 ? problem.row_lower[i] : -infinity);
    conflict.row_upper.push_back(weights[i] > 0 ? infinity : problem.row_upper[i]);
  }
  for (int j = 0; j < variable_count(problem); ++j) {
    const size_t before = entries.size();
    for_column(problem.constraints, j, [&](int i, double value) {
      if (weights[i] != 0) entries.push_back({place[i], variable_count(conflict), value});
    });
    if (entries.size() == before) continue;
    conflict.cost.push_back(0);
    conflict.lower.push_back(problem.lower[j]);
    conflict.upper.push_back(problem.upper[j]);
  }
  conflict.constraints =
      SparseMatrix::from_triplets(row_count(conflict), variable_count(conflict), entries);
  return conflict;
}

}  // namespace powereq::qp
