#include "schur/sparse_leaf.hpp"

#include "tuning/factorisation.hpp"

namespace powereq::qp {

SparseLeaf::SparseLeaf(const KktSystem& system, std::unique_ptr<SparseLdl> ldl,
                       const EliminationOrder& order)
    : ldl_(std::move(ldl)), entries_(system, ldl_->unknowns(), true, order) {
  border_ = entries_.places();
}

void SparseLeaf::tally(Structure& structure) const {
  ++structure.sparse_leaves;
  structure.factor_entries += ldl_->factor_entries();
}

Needs SparseLeaf::needs() const {
  const auto solves = static_cast<double>(border_.size() + tuning::work::cholmod_solves);
  return {.kept = border_.size(),
          .update = update_size(),
          .scratch = ldl_->unknowns().size(),
          .work = tuning::work::cholmod_flop * ldl_->flops() +
                  tuning::work::cholmod_byte * ldl_->bytes() * solves};
}

void SparseLeaf::attach(double* kept, double* update) {
  border_values_ = kept;
  update_ = update;
}

bool SparseLeaf::factor(const double* diagonal, Workspace workspace) {
  if (!ldl_->factor(diagonal)) return false;
  double* solved = workspace.scratch;
  for (int j = 0; j < border_.size(); ++j) {
    std::fill_n(solved, size(), 0);
    for (const auto& [unknown, value] : entries_.row(j)) solved[unknown] += value.get();
    ldl_->solve(solved);
    entries_.multiply_negated(solved, j, update_column(j));
  }
  return true;
}

void SparseLeaf::gather(const double* vector, double* own) const {
  for (int unknown : ldl_->unknowns()) *own++ = vector[unknown];
}

void SparseLeaf::forward(double* vector, Workspace workspace) {
  if (border_.empty()) return;
  gather(vector, workspace.scratch);
  ldl_->solve(workspace.scratch);
  entries_.multiply_negated(workspace.scratch, 0, border_values_);
}

void SparseLeaf::backward(double* vector, Workspace workspace) {
  double* own = workspace.scratch;
  gather(vector, own);
  entries_.subtract_transposed(border_values_, own);
  ldl_->solve(own);
  for (int unknown : ldl_->unknowns()) vector[unknown] = *own++;
}

}  // namespace powereq::qp
