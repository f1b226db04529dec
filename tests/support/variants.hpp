// Small random problems, and changes to them whose effect on the verdict is known.
#pragma once

#include <algorithm>
#include <array>

#include "support/problems.hpp"

namespace powereq::qp {

/// Matrices alone. Every other seed has a Hessian, which is singular and misses some variables.
inline Problem random_matrices(unsigned seed, SeededRandom& random) {
  const int n = 2 + random.below(25), m = 1 + random.below(20);
  std::vector<Triplet> a, h;
  for (int i = 0; i < m; ++i) {
    for (int k = 1 + random.below(5); k > 0; --k)
      a.push_back({i, random.below(n), random.between(0.2, 2) * (random.below(2) ? 1 : -1)});
  }
  for (int squares = seed % 2 == 0 ? 0 : 1 + n / 3; squares > 0; --squares) {
    const int i = random.below(n), j = random.below(n);
    const double u = random.between(0.5, 2), v = i == j ? 0 : random.between(-2, 2);
    h.insert(h.end(), {{i, i, u * u}, {i, j, u * v}, {j, i, u * v}, {j, j, v * v}});
  }
  return {.cost = std::vector<double>(n),
          .hessian = SparseMatrix::from_triplets(n, n, h),
          .constraints = SparseMatrix::from_triplets(m, n, a)};
}

inline Planted random_planted(unsigned seed, SeededRandom& random) {
  return plant_solution(random_matrices(seed, random), random);
}

inline std::vector<Triplet> triplets(const SparseMatrix& a) {
  std::vector<Triplet> entries;
  for (int j = 0; j < a.cols; ++j) {
    for (int k = a.starts[j]; k < a.starts[j + 1]; ++k)
      entries.push_back({a.indices[k], j, a.values[k]});
  }
  return entries;
}

/// Adds a row that asks a sum of rows to be `by` less than their lower bounds allow.
inline Problem contradicted(Problem problem, double by) {
  const int m = problem.constraints.rows;
  std::vector<Triplet> entries = triplets(problem.constraints);
  const auto chosen = [&](int i) { return i % 3 == 0 && problem.row_lower[i] > -infinity; };
  for (const Triplet& entry : triplets(problem.constraints)) {
    if (chosen(entry.row)) entries.push_back({m, entry.col, entry.value});
  }
  double sum = 0;
  for (int i = 0; i < m; ++i) sum += chosen(i) ? problem.row_lower[i] : 0;
  problem.constraints = SparseMatrix::from_triplets(m + 1, problem.constraints.cols, entries);
  problem.row_lower.push_back(-infinity);
  problem.row_upper.push_back(sum - by);
  return problem;
}

/// Adds a variable that undoes some of the others in every row, and makes that trade pay.
inline Problem with_ray(Problem problem) {
  const int n = problem.constraints.cols;
  std::vector<double> direction(n);
  std::vector<Triplet> entries = triplets(problem.constraints), hessian = triplets(problem.hessian);
  double slope = 0;
  for (int j = 0; j < n; ++j) {
    if (problem.upper[j] < infinity || problem.hessian.starts[j] != problem.hessian.starts[j + 1])
      continue;
    direction[j] = 1 + j % 3;
    slope += problem.cost[j] * direction[j];
  }
  const std::vector<double> moves = times(problem.constraints, direction);
  for (int i = 0; i < moves.size(); ++i) {
    if (moves[i] != 0) entries.push_back({i, n, -moves[i]});
  }
  problem.constraints = SparseMatrix::from_triplets(problem.constraints.rows, n + 1, entries);
  problem.hessian = SparseMatrix::from_triplets(n + 1, n + 1, hessian);
  problem.cost.push_back(-slope - 0.1);
  problem.lower.push_back(0);
  problem.upper.push_back(infinity);
  if (problem.blocks != Blocks{}) problem.blocks.of_variable.push_back(Blocks::root);
  return problem;
}

/// Other units for a problem: its variables become x / column, and its rows and objective are
/// multiplied.
struct Units {
  explicit Units(const Problem& problem)
      : column(problem.cost.size(), 1), row(problem.row_lower.size(), 1) {}

  std::vector<double> column, row;
  double objective = 1;

  /// For a problem that has all its bounds.
  Problem apply(Problem problem) const {
    for (size_t i = 0; i < row.size(); ++i) {
      problem.row_lower[i] *= row[i];
      problem.row_upper[i] *= row[i];
    }
    for (size_t j = 0; j < column.size(); ++j) {
      problem.cost[j] *= column[j] * objective;
      problem.lower[j] /= column[j];
      problem.upper[j] /= column[j];
    }
    const auto scale = [&](SparseMatrix& m, const std::vector<double>& left, double factor) {
      for (int j = 0; j < m.cols; ++j) {
        for (int k = m.starts[j]; k < m.starts[j + 1]; ++k)
          m.values[k] *= left[m.indices[k]] * column[j] * factor;
      }
    };
    scale(problem.constraints, row, 1);
    scale(problem.hessian, column, objective);
    for (DenseTerm& term : problem.dense_terms) {
      SymmetricMatrix scaled{term.size};
      for (int j = 0; j < term.size; ++j) {
        for (int i = 0; i < term.size; ++i) {
          scaled.values.push_back(term.matrix->values[j * term.matrix->size + i] *
                                  (column[term.first + i] * column[term.first + j]));
        }
      }
      term.matrix = std::make_shared<SymmetricMatrix>(std::move(scaled));
      term.weight *= objective;
    }
    problem.constant *= objective;
    return problem;
  }

  /// A solution in the first units.
  Result undo(Result result) const {
    for (size_t i = 0; i < row.size(); ++i) result.y[i] *= row[i] / objective;
    for (size_t j = 0; j < column.size(); ++j) {
      result.x[j] *= column[j];
      result.z[j] /= column[j] * objective;
    }
    result.objective /= objective;
    return result;
  }
};

}  // namespace powereq::qp
