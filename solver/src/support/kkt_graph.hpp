// The KKT matrix as a graph on its unknowns: variables first, then rows.
#pragma once

#include "powereq/qp/kkt.hpp"
#include "support/sparse.hpp"

namespace powereq::qp {

/// An entry by reference, so that a factorisation sees later changes to the Hessian.
struct EntryValue {
  const double* source;
  double weight;

  double get() const { return weight * *source; }
};

inline int unknown_count(const KktSystem& system) { return system.rows.rows + system.rows.cols; }

/// Calls `visit(other unknown, EntryValue)` for each entry in a column of [H A'; A 0], but for
/// those of dense terms.
template <class Visit>
void for_sparse_entries(const KktSystem& system, int unknown, const Visit& visit) {
  const int n = variable_count(system.problem);
  const auto visit_column = [&](const SparseMatrix& matrix, int column, int offset) {
    for (int k = matrix.starts[column]; k < matrix.starts[column + 1]; ++k) {
      visit(offset + matrix.indices[k], EntryValue{&matrix.values[k], 1});
    }
  };
  if (unknown >= n) return visit_column(system.rows, unknown - n, 0);
  visit_column(system.problem.hessian, unknown, 0);
  visit_column(system.problem.constraints, unknown, n);
}

template <class Visit>
void for_dense_entries(const KktSystem& system, int unknown, const Visit& visit) {
  const DenseTerm* term = dense_term_of(system.problem, unknown);
  if (!term) return;
  const double* column = dense_column(*term, unknown - term->first);
  for (int i = 0; i < term->size; ++i) visit(term->first + i, EntryValue{column + i, term->weight});
}

/// An entry that is both in `hessian` and in a dense term is visited twice.
template <class Visit>
void for_entries(const KktSystem& system, int unknown, const Visit& visit) {
  for_dense_entries(system, unknown, visit);
  for_sparse_entries(system, unknown, visit);
}

/// Whether the Hessian joins a variable to no other.
inline bool is_separable(const Problem& problem, int variable) {
  const std::span<const int> rows = pattern(problem.hessian, variable);
  return (rows.empty() || (rows.size() == 1 && rows[0] == variable)) &&
         dense_term_of(problem, variable) == nullptr;
}

/// The diagonal entry of H for a separable variable.
inline const double* curvature_of(const Problem& problem, int variable) {
  static const double zero = 0;
  const SparseMatrix& h = problem.hessian;
  return pattern(h, variable).empty() ? &zero : &h.values[h.starts[variable]];
}

}  // namespace powereq::qp
