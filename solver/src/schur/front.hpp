// A front: the dense matrix in which a block's unknowns are eliminated. It is the sum of
//
//   - its children's updates (the "extend-add" of a multifrontal method),
//   - its pivots' entries of K, and the outer products of its sparse columns (sparse_columns.hpp),
//   - the terms of the segments of chains that it absorbs (segment.hpp), and
//   - what its children's updates hold on those segments' states (substitution.hpp).
//
// front_layout.cpp works out once where each of those lies, and front.cpp does the arithmetic.
#pragma once

#include <vector>

#include "schur/sparse_columns.hpp"
#include "schur/substitution.hpp"
#include "support/kkt_graph.hpp"

namespace powereq::qp {

/// What the analysis gives to one front.
struct FrontContents {
  int first_pivot = 0;      ///< Its place. The states that are substituted here come just before.
  std::vector<int> pivots;  ///< Variables, then rows.
  std::vector<int> sparse;  ///< See `SparseColumns`.
  std::vector<Segment> segments;
  std::vector<int> outgoing_states;  ///< For each segment, the place of the first; -1 with none.
  std::vector<Node*> children;
  /// Set if all that it sums is the update of this term's leaf, and its own rows.
  const DenseTerm* lone_term = nullptr;
};

class Front final : public Node {
 public:
  Front(const KktSystem& system, FrontContents contents, EliminationOrder& order);

  /// What it allocates for itself.
  double bytes() const { return sparse_.bytes(); }

  void tally(Structure& structure) const override;
  Needs needs() const override;
  void attach(double* kept, double* update) override;
  bool factor(const double* diagonal, Workspace workspace) override;
  void forward(double* vector, Workspace workspace) override;
  void backward(double* vector, Workspace workspace) override;
  void prefetch_lists() const override;
  void prefetch_contents() const override;

 private:
  struct Entry {
    int row, column;
    EntryValue value;
  };
  /// Where a segment's outgoing states are in a child's border. A chain's last segment has none.
  struct StateSource {
    const Node* child = nullptr;
    int offset = 0;
    double* values() const { return child ? child->border_values() + offset : nullptr; }
  };

  void find_border(const KktSystem& system, const FrontContents& contents, EliminationOrder& order);
  void link_children(const FrontContents& contents, const EliminationOrder& order);
  void copy_entries(const KktSystem& system, int first_pivot, const EliminationOrder& order);
  void extend_add(int first_column, int last_column) const;
  void add_own_entries(const double* diagonal);
  /// Sums what went into each diagonal entry, here and below, to guard the pivots.
  void gather_terms();
  bool assemble_and_factor(const double* diagonal, Workspace workspace);

  FrontMatrix matrix_;
  std::vector<int> pivots_;
  std::vector<Entry> entries_;
  SparseColumns sparse_;
  std::vector<Segment> segments_;
  std::vector<StateSource> state_sources_;
  std::vector<std::size_t> segment_scratch_ = {0};  ///< Where each segment's starts.
  std::vector<ChildLink> children_;
  /// The front's part of the vector being solved for. That of the sparse columns lies just before.
  /// During a factorisation it holds the terms of the diagonal.
  double* values_ = nullptr;
  // A front of rows that meet only a dense term, such as a fuel's when no plant is free to burn it,
  // depends on nothing but these unknowns' diagonal. While that stays, so do its factors and
  // update.
  std::vector<int> watched_;
  std::vector<double> watched_diagonal_;
  std::vector<double> kept_terms_;  ///< A copy of `border_terms`, which a solve overwrites.
  std::vector<double> last_rhs_, last_reduced_;  ///< Before and after `forward`.
  bool is_current_ = false;
};

}  // namespace powereq::qp
