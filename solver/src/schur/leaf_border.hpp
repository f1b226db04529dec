// The sparse entries B that join a leaf to its border. A leaf with a solver of its own for its
// block K needs only products with B to form its update, -B inverse(K) B', and to take part in a
// solve.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "schur/front.hpp"

namespace powereq::qp {

class LeafBorder {
 public:
  struct Entry {
    int unknown;  ///< By position in the leaf.
    EntryValue value;
  };

  LeafBorder(const KktSystem& system, std::span<const int> unknowns, const EliminationOrder& order);

  /// The border, as in `Node::border`. Row i of B belongs to the i-th of these.
  const std::vector<int>& places() const { return places_; }
  std::span<const Entry> row(int i) const {
    return {entries_.data() + starts_[i], entries_.data() + starts_[i + 1]};
  }

  /// What the other's entries must be multiplied by to give these, to rounding, if anything does.
  std::optional<double> ratio_to(const LeafBorder& other) const;

  /// out = -B x, in the rows from `first` on.
  void multiply_negated(const double* x, int first, double* out) const;
  /// x -= B' y
  void subtract_transposed(const double* y, double* x) const;

 private:
  std::vector<int> places_;
  std::vector<int> starts_;
  std::vector<Entry> entries_;
};

}  // namespace powereq::qp
