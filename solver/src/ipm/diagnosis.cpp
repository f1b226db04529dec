#include "ipm/diagnosis.hpp"

#include <cmath>
#include <new>
#include <utility>

#include "data/checks.hpp"
#include "data/verdicts.hpp"
#include "ipm/interior_point.hpp"
#include "kkt/backends.hpp"
#include "support/interruption.hpp"
#include "support/kkt_graph.hpp"
#include "tuning/method.hpp"

namespace powereq::qp {
namespace {

Problem constraints_of(const Problem& problem) {
  return {.cost = std::vector<double>(problem.cost.size()),
          .constraints = problem.constraints,
          .row_lower = problem.row_lower,
          .row_upper = problem.row_upper,
          .lower = problem.lower,
          .upper = problem.upper,
          .blocks = problem.blocks};
}

/// Lets each row be broken at a cost of 1. This always has a solution, and if that costs anything,
/// its multipliers are a certificate.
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

/// The steepest direction, within a unit box, that no constraint blocks and along which H has no
/// curvature.
Problem ray_problem(const ScaledProblem& scaled) {
  const int n = scaled.variables(), all = scaled.unknowns();
  Problem problem{.cost = scaled.scaled().cost};
  std::vector<Triplet> entries;
  for (int j = 0; j < n; ++j) {
    problem.lower.push_back(std::isinf(scaled.lower(j)) ? -1 : 0);
    problem.upper.push_back(std::isinf(scaled.upper(j)) ? 1 : 0);
    if (problem.lower[j] == problem.upper[j]) continue;
    for_entries(scaled.system(), j, [&](int k, EntryValue value) {
      entries.push_back({k, j, value.get()});
    });
  }
  problem.constraints = SparseMatrix::from_triplets(all, n, entries);
  for (int k = 0; k < all; ++k) {
    problem.row_lower.push_back(k >= n && std::isinf(scaled.lower(k)) ? -infinity : 0);
    problem.row_upper.push_back(k >= n && std::isinf(scaled.upper(k)) ? infinity : 0);
  }
  return problem;
}

class Diagnosis {
 public:
  Diagnosis(const ScaledProblem& problem, const Stopwatch& clock, Result& result)
      : problem_(problem), clock_(clock), result_(result), options_(problem.system().options) {
    options_.on_iteration = nullptr;
    // The first run's memory is still held.
    if (options_.memory_limit > 0) options_.memory_limit /= 2;
  }

  void run() {
    const bool has_ray = result_.status == Status::unbounded;
    std::vector<double> ray = std::exchange(result_.certificate, {});
    if (has_ray) result_.status = Status::numerical_failure;

    Result feasible = solve_auxiliary(constraints_of(problem_.original()), options_);
    if (feasible.status == Status::infeasible)
      return conclude(Status::infeasible, feasible.certificate);
    if (feasible.status != Status::optimal) {
      if (problem_.unknowns() > tuning::largest_problem_without_blocks &&
          problem_.original().blocks != Blocks{})
        return;
      std::vector<double> weights =
          solve_reshaped(elastic_problem(problem_.scaled()), &Result::y, problem_.scaling().row);
      if (certify_infeasible(problem_.original(), weights))
        return conclude(Status::infeasible, weights);
    } else if (result_.status != Status::inaccurate) {
      if (!has_ray)
        ray = solve_reshaped(ray_problem(problem_), &Result::x, problem_.scaling().column);
      if (has_ray || certify_ray(problem_.original(), ray)) {
        result_.x = std::move(feasible.x);
        measure_solution(problem_.original(), result_);
        return conclude(Status::unbounded, ray);
      }
    }
    for (const BreakdownRule rule : {BreakdownRule::raise_both, BreakdownRule::raise_less_biased}) {
      if (!has_ray && result_.status != Status::optimal) try_again_rescaled(rule);
    }
  }

 private:
  void try_again_rescaled(BreakdownRule rule) {
    const Scaling scaling = scaling_around(problem_.original(), result_.x, problem_.scaling());
    Result second = solve_auxiliary(problem_.original(), options_, &scaling, rule);
    if (second.status != Status::optimal && second.status != Status::inaccurate) return;
    if (worst(second.residuals) >= worst(result_.residuals)) return;
    second.iterations = result_.iterations;
    result_ = std::move(second);
  }

  /// Solves a problem of another pattern, built in scaled units, and returns a vector of its
  /// solution in the caller's units.
  std::vector<double> solve_reshaped(Problem auxiliary, std::vector<double> Result::*part,
                                     const std::vector<double>& units) {
    Options options = options_;
    options.kkt = Kkt::automatic;
    options.make_backend = nullptr;
    options.tolerance = tuning::auxiliary_tolerance;
    std::vector<double> vector = solve_auxiliary(std::move(auxiliary), options).*part;
    vector.resize(units.size());
    for (size_t k = 0; k < units.size(); ++k) vector[k] *= units[k];
    return vector;
  }

  void conclude(Status status, std::vector<double>& certificate) {
    result_.status = status;
    result_.certificate = std::move(certificate);
  }

  Result solve_auxiliary(Problem auxiliary, const Options& options,
                         const Scaling* scaling = nullptr,
                         BreakdownRule rule = BreakdownRule::raise_both) try {
    if (result_.status != Status::interrupted && clock_.seconds() >= options.time_limit)
      result_.status = Status::time_limit;
    if (result_.status == Status::interrupted || result_.status == Status::time_limit) return {};
    normalise(auxiliary);
    const ScaledProblem scaled(std::move(auxiliary), options, scaling);
    const std::unique_ptr<KktBackend> backend = analysed_backend(scaled.system());
    Timings unused;
    Result found = InteriorPoint(scaled, *backend, unused, rule).run(nullptr, clock_);
    result_.iterations += found.iterations;
    if (found.status == Status::interrupted || found.status == Status::time_limit)
      result_.status = found.status;
    return found;
  } catch (const Interruption&) {
    result_.status = Status::interrupted;
    return {};
  } catch (const InputError&) {
    return {};  // It does not fit in memory, so the question stays open.
  } catch (const std::bad_alloc&) {
    return {};
  }

  const ScaledProblem& problem_;
  const Stopwatch& clock_;
  Result& result_;
  Options options_;
};

}  // namespace

void diagnose(const ScaledProblem& problem, const Stopwatch& clock, Result& result) {
  // A low iteration limit is the caller's wish to stop, and says nothing about the problem.
  const bool stalled =
      result.status == Status::numerical_failure || result.status == Status::inaccurate ||
      (result.status == Status::iteration_limit && result.iterations >= Options{}.max_iterations);
  if (stalled || result.status == Status::unbounded) Diagnosis(problem, clock, result).run();
}

}  // namespace powereq::qp
