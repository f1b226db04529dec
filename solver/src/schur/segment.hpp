// A stretch of a bundle's chains, seen from the front that first needs it.
//
// Chains with the factor L D L' and the entries B in outside rows y add the quadratic form
// -|inverse(sqrt(D) L) B' y|^2 to those rows. Forward substitution with L is a recursion: all that
// earlier positions pass to later ones is a few numbers in each lane, the state. So the form is a
// sum over segments, each a function of its own rows and the state coming in, and the state going
// out is linear in those too:
//
//     form = -(y, in)' C (y, in),     out = G (y, in).
//
// Segments are absorbed from the last to the first, by fronts from the bottom of the tree up. A
// front carries the incoming states in its border, and its parent substitutes G for them. States
// are never pivots, which spares each front the cube of their number.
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
  /// A column is shared if it is the same row in all lanes.
  const std::vector<int>& unknowns() const { return unknowns_; }
  int shared_columns() const { return shared_; }
  int private_columns() const { return private_; }

  /// Gives the front's index for each of `unknowns`.
  void locate(std::vector<int> indices);
  int shared_index(int column) const { return indices_[column]; }
  int private_index(int column, int lane) const {
    return indices_[shared_ + column * lanes() + lane];
  }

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

  /// Finds what it adds to the front's right-hand side, given that of the outgoing states.
  void forward(const double* states, double* scratch) const;
  void add_forward(const double* scratch, double* front_vector) const;
  /// Takes the front's solution, and gives the values of the outgoing states.
  void backward(const double* front_vector, double* states, double* scratch) const;

 private:
  /// An entry of B. Private columns are numbered first, then the shared ones that recur at several
  /// positions, then the rest in the order of their positions.
  struct Term {
    int column;
    int coefficients;
  };

  /// Where `form` keeps its results.
  struct Arrays {
    double* inverse;   ///< [position][0 to band][lane]: the band of the inverse of the segment's T.
    double* map;       ///< [column][state][lane]: G, as far as the sweep has come.
    double* mixed;     ///< [private][column][lane]: -C is this plus its transpose.
    double* shared;    ///< [shared][shared]: likewise, for the pairs that `tile_pairs_` leaves.
    double* impulses;  ///< [tile][impulse]: what became of each, as in `impulse_record`.
    double* pairs;     ///< For `tile_pairs_`.
    double* weighted;
  };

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
  /// [state, then persistent column][lane]: a impulse's state on leaving, and what it gave those
  /// columns.
  double* impulse_record(int tile, int state) const {
    const std::ptrdiff_t band = bundle_->band();
    return arrays_.impulses +
           (tile * band + state) * (band + persistent_columns()) * bundle_->stride();
  }

  /// The columns that the sweep carries: [impulses, persistent) and the tile's own, [first, end).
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
  int shared_ = 0, private_ = 0, recurring_ = 0;
  std::vector<Term> terms_;
  std::vector<int> term_starts_ = {0};
  std::vector<int> unknowns_;
  std::vector<int> indices_;
  std::vector<int> tile_positions_;  ///< Where each tile starts, and the last ends.
  std::vector<int> tile_columns_;    ///< Likewise, among the shared columns.
  TilePairs tile_pairs_;
  std::vector<Runs> private_runs_;
  Arrays arrays_{};
};

}  // namespace powereq::qp
