// The sparse back end: CHOLMOD on the whole system.
#pragma once

#include "sparse/sparse_ldl.hpp"

namespace powereq::qp {

std::unique_ptr<SparseLdl> order_whole_system(const KktSystem& system);

class SparseBackend final : public KktBackend {
 public:
  /// `ordered` is the ordering of the whole system, if it is already known.
  explicit SparseBackend(std::unique_ptr<SparseLdl> ordered = nullptr) : ldl_(std::move(ordered)) {}

  std::string name() const override { return "sparse"; }
  void analyse(const KktSystem& system) override;
  bool factor(std::span<const double> diagonal) override { return ldl_->factor(diagonal.data()); }
  void solve(std::span<double> vector) override { ldl_->solve(vector.data()); }
  Structure structure() const override {
    return {.sparse_leaves = 1, .factor_entries = ldl_->factor_entries()};
  }

 private:
  std::unique_ptr<SparseLdl> ldl_;
};

}  // namespace powereq::qp
