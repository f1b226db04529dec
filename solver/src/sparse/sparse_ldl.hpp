// CHOLMOD on a principal submatrix of the KKT matrix. This is the only file that knows CHOLMOD.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "sparse/supernodes.hpp"
#include "support/footprint.hpp"
#include "support/kkt_graph.hpp"

namespace powereq::qp {

class SparseLdl {
 public:
  /// Orders the submatrix to reduce fill, keeping its last `trailing` unknowns at the end.
  /// `position` is workspace with an entry of -1 for each unknown, and is left so.
  SparseLdl(const KktSystem& system, std::vector<int> unknowns, int trailing,
            std::vector<int>& position);
  ~SparseLdl();

  const std::vector<int>& unknowns() const { return unknowns_; }
  double flops() const { return flops_; }
  std::int64_t factor_entries() const { return static_cast<std::int64_t>(factor_entries_); }
  double bytes() const { return bytes_per_sparse_entry * factor_entries_; }

  /// Whether columns of the factor are long enough for dense kernels to win. CHOLMOD's own
  /// supernodal code cannot take over, as it factors only positive definite matrices.
  bool has_heavy_fill() const;
  Supernodes supernodes() const;

  /// `diagonal` is that of the whole system. False if a pivot has the wrong sign.
  bool factor(const double* diagonal);
  /// In place, on a vector in the order of `unknowns`.
  void solve(double* vector);

 private:
  struct Cholmod;
  struct Entry {
    int slot;
    EntryValue value;
  };
  void collect_entries(const KktSystem& system, std::vector<int>& position);

  int variables_;
  std::vector<int> unknowns_;
  int trailing_;
  SparseMatrix upper_;
  std::vector<Entry> entries_;
  double flops_ = 0;
  double factor_entries_ = 0;
  std::unique_ptr<Cholmod> cholmod_;
};

}  // namespace powereq::qp
