// The interface between the interior-point method and its linear algebra.
//
// With n variables and m rows, every Newton step solves the quasi-definite system
//
//     [ H + diag(d[0..n))    A'              ] [ u ]   [ f ]
//     [ A                    -diag(d[n..n+m)) ] [ v ] = [ g ]
//
// for some positive d. The solver owns scaling, regularisation and iterative refinement, so a back
// end only factors and solves.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "powereq/qp/solver.hpp"

namespace powereq::qp {

/// Everything here outlives the back end. Between factorisations, only the values of
/// `problem.hessian` may change.
struct KktSystem {
  /// Checked and scaled. `hessian` is n by n and full, and `constraints` is m by n.
  const Problem& problem;
  /// A transposed: its columns are the rows of A.
  const SparseMatrix& rows;
  /// `threads` is at least 1.
  const Options& options;
};

class KktBackend {
 public:
  virtual ~KktBackend() = default;

  /// Reported as `Result::kkt`.
  virtual std::string name() const = 0;

  /// Called once, first. May throw InputError.
  virtual void analyse(const KktSystem& system) = 0;

  /// Factors the system for a diagonal d, which stays valid until the next call. Returning false
  /// reports a breakdown; the solver then calls again with more regularisation.
  virtual bool factor(std::span<const double> diagonal) = 0;

  /// Overwrites (f, g) with (u, v). Called any number of times after a successful `factor`.
  virtual void solve(std::span<double> vector) = 0;

  /// Reported as `Result::structure`. Called after `analyse`.
  virtual Structure structure() const { return {}; }
};

/// The conformance test. Runs fresh back ends on seeded systems of many shapes, with diagonals
/// from 1e-10 to 1e10, and returns a description of each failure.
std::vector<std::string> check_conformance(
    const std::function<std::unique_ptr<KktBackend>()>& make_backend);

}  // namespace powereq::qp
