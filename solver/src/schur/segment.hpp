// A segment: the positions of a bundle that one front absorbs (steps 2 to 4 of the example in
// schur_backend.hpp).
//
// Chains with the factor L D L', and the entries B in outside rows y, add the quadratic form
// -x' inverse(D) x to those rows, where L x = B' y. Solving for x is a recursion along the chain,
// and all that earlier positions pass to later ones is a few numbers in each lane: the state. So a
// segment's terms of the form depend only on its own rows and the incoming state, and so does the
// outgoing state:
//
//     terms = -(y, in)' C (y, in),     out = G (y, in).
//
// Fronts absorb the segments from the last to the first, going up the tree. Each has the incoming
// states in its border, and its parent substitutes G for them. States are never pivots, which
// spares each front the cube of their number.
//
// The entries of (y, in) are the "columns" of C and G. There are three kinds, numbered in this
// order:
//
//     private     another unknown in each lane: an incoming state, or a row that joins a chain to
//                 its continuation. One column stands for all the lanes' unknowns.
//     recurring   one row for all lanes, entered at positions far apart, such as a cap on a total
//     local       one row for all lanes, entered at one position or two neighbours, such as a
//                 period's demand
//
// Recurring and local columns are "shared". Private and recurring ones are "persistent", since
// the sweep of segment_form.cpp carries them all the way.
#pragma once

#include <span>
#include <vector>

#include "schur/bundle.hpp"
#include "schur/tile_pairs.hpp"

namespace powereq::qp {

class Segment {
 public:
  /// Positions [first, last). `first_state` is the unknown that stands for the incoming state in
  /// the first lane; the other lanes and states follow it.
  Segment(const Bundle& bundle, int first, int last, int first_state);

  int lanes() const { return bundle_->lanes(); }
  int states_out() const { return bundle_->states_at(last_); }

  /// The unknowns that it touches: each shared column's, then each private column's lane by lane.
  const std::vector<int>& unknowns() const { return unknowns_; }
  int shared_columns() const { return shared_; }
  int private_columns() const { return private_; }

  /// Gives the front's index for each of `unknowns`.
  void locate(std::vector<int> indices);
  int shared_index(int column) const { return indices_[column]; }
  int private_index(int column, int lane) const {
    return indices_[shared_ + column * lanes() + lane];
  }

  /// A private column's indices, by lane, as runs of consecutive ones.
  const Runs& private_runs(int column) const { return private_runs_[column]; }

  std::size_t scratch_size() const;
  double work() const;

  /// Computes C and G in `scratch`, where they stay until the front is factored.
  void form(double* scratch);
  /// Adds -C in two parts: that between shared columns, as far as it falls in the given columns of
  /// the front, and the rest.
  void add_shared_block(const FrontMatrix& front, Range columns) const;
  void add_private_columns(const FrontMatrix& front) const;

  /// G for one outgoing state, by lane. Consecutive shared columns are `map_stride` apart.
  const double* shared_map(int state) const { return map(private_, state); }
  const double* private_map(int column, int state) const { return map(column, state); }
  int map_stride() const { return bundle_->band() * bundle_->stride(); }

  /// Finds in `scratch` what it adds to the front's right-hand side, given the right-hand side of
  /// the outgoing states. `add_forward` adds it, apart, so that segments can run side by side.
  void forward(const double* states, double* scratch) const;
  void add_forward(const double* scratch, double* front_vector) const;
  /// Takes the front's solution, and gives the values of the outgoing states.
  void backward(const double* front_vector, double* states, double* scratch) const;
  /// Starts to fetch the lists that both read.
  void prefetch() const;

 private:
  /// An entry of B in each lane. Local columns are numbered in the order of their positions.
  struct Term {
    int column;
    int coefficients;  ///< For `Bundle::coefficients`.
  };

  /// Where `form` keeps its results. The sweep meets each pair of columns once, so it finds a
  /// matrix that gives -C when it is added to its transpose.
  struct Arrays {
    /// The band of the inverse of the segment's part of T, as [position][0 to band][lane].
    double* inverse;
    /// The state that a unit value of each column has caused so far, as [column][state][lane]. At
    /// the end of the sweep it is G.
    double* map;
    /// Pairs with a private column, which differ by lane, as [private column][column][lane].
    double* mixed;
    /// Pairs of shared columns, summed over the lanes, but for those that `tile_pairs_` forms.
    double* shared;
    double* impulses;  ///< See `impulse_record`.
    double* pairs;     ///< For `tile_pairs_`.
    double* weighted;  ///< Entries of B times the band of the inverse, at one position.
  };

  /// Shared terms that `accumulate` takes in one pass: a plant's power, fuel and carbon rows.
  static constexpr int terms_at_once = 3;

  void cut_into_tiles();
  Arrays lay_out(BumpAllocator& memory) const;
  int columns() const { return private_ + shared_; }
  std::span<const Term> terms(int position) const {
    return {terms_.data() + term_starts_[position - first_],
            terms_.data() + term_starts_[position - first_ + 1]};
  }
  double* map(int column, int state) const {
    return arrays_.map + static_cast<std::ptrdiff_t>(column) * map_stride() +
           state * bundle_->stride();
  }
  std::ptrdiff_t mixed_stride() const {
    return std::ptrdiff_t{columns() + bundle_->band()} * bundle_->stride();
  }
  double* mixed(int private_column, int column) const {
    return arrays_.mixed + private_column * mixed_stride() +
           std::ptrdiff_t{column} * bundle_->stride();
  }
  double* shared_sums(int column) const {
    return arrays_.shared + static_cast<std::ptrdiff_t>(column - private_) * shared_;
  }

  int tiles() const { return static_cast<int>(tile_positions_.size()) - 1; }
  int persistent_columns() const { return private_ + recurring_; }
  /// The effects of a unit value in one state on entering a tile: first the states that it causes
  /// on leaving the tile, and then its entry with each persistent column. Each is a vector of
  /// lanes.
  double* impulse_record(int tile, int state) const {
    const std::ptrdiff_t band = bundle_->band();
    return arrays_.impulses +
           (tile * band + state) * (band + persistent_columns()) * bundle_->stride();
  }

  /// The columns that the sweep is carrying. Impulses are numbered below zero, so they and the
  /// persistent columns are [impulses, persistent). The tile's local columns are [first, end).
  struct ActiveColumns {
    int impulses, persistent, first, end;

    template <class Visit>
    void for_each(int from, const Visit& visit) const {
      for (int column = from; column < persistent; ++column) visit(column);
      for (int column = first; column < end; ++column) visit(column);
    }
  };
  template <class S>
  void invert_band(S) const;
  template <class S>
  void inject_half(S, int position) const;
  template <class S>
  void accumulate(S, int position, ActiveColumns active) const;
  template <class S>
  void advance(S, int position, ActiveColumns active) const;

  void start_tile(int tile) const;
  void end_tile(int tile) const;
  template <class S>
  void carry_to_end(S) const;

  const Bundle* bundle_;
  int first_, last_;
  int shared_ = 0, private_ = 0, recurring_ = 0;  ///< Columns of each kind.
  std::vector<Term> terms_;
  std::vector<int> term_starts_ = {0};  ///< By position.
  std::vector<int> unknowns_;
  std::vector<int> indices_;
  std::vector<int> tile_positions_;  ///< Where each tile starts, and the last ends.
  std::vector<int> tile_columns_;    ///< Likewise, among the shared columns.
  TilePairs tile_pairs_;
  std::vector<Runs> private_runs_;
  Arrays arrays_{};
};

}  // namespace powereq::qp
