// The entries of a segment's matrix between local columns that lie in different tiles of its
// positions (segment_form.cpp). In a long segment these are nearly all of the entries.
//
// The inverse of a banded matrix is semiseparable: all that one tile passes to a later one is the
// state. In each lane, let
//
//     exit(i)        be the state that a unit value of column i causes on leaving its tile,
//     transition(t)  the matrix that takes a state entering tile t to the state leaving it, and
//     response(j)    the entries of column j with unit states that enter its tile.
//
// The entry between j and an earlier i is then the sum over the lanes of
//
//     response(j)' (the product of the transitions between their tiles) exit(i).
//
// For a group of columns on each side that is a small matrix product, which goes straight into the
// front.
#pragma once

#include <span>
#include <vector>

#include "common/front_matrix.hpp"

namespace powereq::qp {

/// Vectors of states, by lane: element [which][state][lane].
struct StateVectors {
  const double* values;
  std::ptrdiff_t step, state_step;

  double at(int which, int state, int lane) const {
    return values[which * step + state * state_step + lane];
  }
};

class TilePairs {
 public:
  TilePairs() = default;
  /// Tile t has the columns from `starts[t]` to the next, and `indices` are theirs in the front.
  TilePairs(std::span<const int> starts, std::span<const int> indices, int lanes, int band);

  std::size_t scratch_size() const;
  void attach(double* scratch) { scratch_ = scratch; }

  /// `exits` and `responses` are by column, and `transitions` by the state that enters. The first
  /// tile has only exits.
  void set_tile(int tile, StateVectors exits, StateVectors responses,
                StateVectors transitions) const;

  /// Adds the entries that fall in the given columns of the front.
  void add(const FrontMatrix& front, Range columns) const;

 private:
  /// Up to a strip of one tile's columns, in the order of the front.
  struct Group {
    int tile;
    int count = 0;
    int column[strip] = {}, index[strip] = {};

    int first() const { return index[0]; }
    int last() const { return index[count - 1]; }
    bool meets(Range range) const {
      return std::any_of(index, index + count, [&](int i) { return range.contains(i); });
    }
  };

  int tiles() const { return static_cast<int>(first_group_.size()) - 1; }
  std::size_t group_size() const { return static_cast<std::size_t>(lanes_) * band_ * strip; }
  /// [lane][state][member]
  double* packed(std::size_t group, bool exits) const {
    return scratch_ + (2 * group + (exits ? 1 : 0)) * group_size();
  }
  /// [lane][state in][state out]
  double* transition(int tile) const {
    return packed(groups_.size(), false) + static_cast<std::size_t>(tile) * lanes_ * band_ * band_;
  }

  struct Target {
    const FrontMatrix& front;
    Range columns;
  };
  template <class S>
  void walk(S, int group, int direction, Range lanes, const Target& target) const;
  template <class S>
  void pass_through(S, int tile, int direction, Range lanes, const double* in, double* out) const;
  template <class S>
  static void add_product(S, const Group& rows, const double* left, const Group& cols,
                          const double* right, int depth, const Target& target);

  std::vector<Group> groups_;
  std::vector<int> first_group_ = {0};  ///< By tile.
  int lanes_ = 0, band_ = 1;
  double* scratch_ = nullptr;
};

}  // namespace powereq::qp
