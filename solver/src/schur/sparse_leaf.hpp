// A leaf with no special shape, light fill and a narrow border. CHOLMOD factors it, and its update
// takes one solve for each row of the border.
#pragma once

#include <memory>

#include "schur/leaf_border.hpp"
#include "sparse/sparse_ldl.hpp"

namespace powereq::qp {

class SparseLeaf final : public Node {
 public:
  SparseLeaf(const KktSystem& system, std::unique_ptr<SparseLdl> ldl,
             const EliminationOrder& order);

  void tally(Structure& structure) const override;
  Needs needs() const override;
  void attach(double* kept, double* update) override;
  bool factor(const double* diagonal, Workspace workspace) override;
  void forward(double* vector, Workspace workspace) override;
  void backward(double* vector, Workspace workspace) override;

 private:
  int size() const { return static_cast<int>(ldl_->unknowns().size()); }
  void gather(const double* vector, double* own) const;

  std::unique_ptr<SparseLdl> ldl_;
  LeafBorder entries_;
};

}  // namespace powereq::qp
