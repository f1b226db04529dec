#include "schur/tile_pairs.hpp"

#include <numeric>

#include "common/parallel.hpp"
#include "tuning/factorisation.hpp"

namespace powereq::qp {

TilePairs::TilePairs(std::span<const int> starts, std::span<const int> indices, int lanes, int band)
    : lanes_(lanes), band_(band) {
  if (starts.size() <= 2) return;
  for (int tile = 0; tile + 1 < starts.size(); ++tile) {
    std::vector<int> columns(starts[tile + 1] - starts[tile]);
    std::iota(columns.begin(), columns.end(), starts[tile]);
    std::ranges::sort(columns, {}, [&](int column) { return indices[column]; });
    for (std::size_t k = 0; k < columns.size(); ++k) {
      Group& group = k % strip == 0 ? groups_.emplace_back(Group{tile}) : groups_.back();
      group.column[group.count] = columns[k];
      group.index[group.count++] = indices[columns[k]];
    }
    first_group_.push_back(static_cast<int>(groups_.size()));
  }
}

std::size_t TilePairs::scratch_size() const {
  return 2 * groups_.size() * group_size() +
         static_cast<std::size_t>(tiles()) * lanes_ * band_ * band_;
}

void TilePairs::set_tile(int tile, StateVectors exits, StateVectors responses,
                         StateVectors transitions) const {
  if (groups_.empty()) return;
  const auto pack = [&](const Group& group, StateVectors from, double* to) {
    for (int state = 0; state < band_; ++state) {
      // A short group is filled up with its last member.
      const double* members[strip];
      for (int i = 0; i < strip; ++i)
        members[i] = from.values + group.column[std::min(i, group.count - 1)] * from.step +
                     state * from.state_step;
      for (int lane = 0; lane < lanes_; ++lane) {
#pragma GCC unroll 8
        for (int i = 0; i < strip; ++i) to[(lane * band_ + state) * strip + i] = members[i][lane];
      }
    }
  };
  for (int g = first_group_[tile]; g < first_group_[tile + 1]; ++g) {
    if (tile + 1 < tiles()) pack(groups_[g], exits, packed(g, true));
    if (tile > 0) pack(groups_[g], responses, packed(g, false));
  }
  double* to = transition(tile);
  for (int lane = 0; lane < lanes_ && tile > 0; ++lane) {
    for (int in = 0; in < band_; ++in) {
      for (int out = 0; out < band_; ++out) *to++ = transitions.at(in, out, lane);
    }
  }
}

template <class S>
void TilePairs::add_product(S, const Group& rows, const double* left, const Group& cols,
                            const double* right, int depth, const Target& target) {
  // Eight sums at a time, whatever the width of a vector.
  constexpr int vectors = strip / S::width, width = S::width;
  const bool whole = rows.count == strip && rows.last() - rows.first() == strip - 1;
  for (int first = 0; first < cols.count; first += width) {
    typename S::Vector sums[width][vectors] = {};
    for (int k = 0; k < depth * strip; k += strip) {
#pragma GCC unroll 8
      for (int j = 0; j < width; ++j) {
#pragma GCC unroll 4
        for (int v = 0; v < vectors; ++v)
          sums[j][v] += S::at(left + k + v * width) * right[k + first + j];
      }
    }
    double block[width][strip];
#pragma GCC unroll 8
    for (int j = 0; j < width; ++j) {
#pragma GCC unroll 4
      for (int v = 0; v < vectors; ++v) S::at(block[j] + v * width) = sums[j][v];
    }
    for (int j = 0; j < std::min(width, cols.count - first); ++j) {
      const int col = cols.index[first + j];
      if (!target.columns.contains(col)) continue;
      double* column = target.front.column(col);
      if (whole && rows.first() > col) {
        for (int i = 0; i < strip; i += width)
          S::at(column + rows.first() + i) += S::at(block[j] + i);
        continue;
      }
      for (int i = rows.count - 1; i >= 0 && rows.index[i] > col; --i)
        column[rows.index[i]] += block[j][i];
    }
  }
}

// Exits go forward through a transition, and responses go back through its transpose.
template <class S>
void TilePairs::pass_through(S, int tile, int direction, Range lanes, const double* in,
                             double* out) const {
  const int band = band_, from_step = direction > 0 ? band : 1, to_step = direction > 0 ? 1 : band;
  const double* f = transition(tile) + lanes.begin * band * band;
  if (band == 1) {
    for (int lane = 0; lane < lanes.size(); ++lane) {
      for (int i = 0; i < strip; i += S::width)
        S::at(out + lane * strip + i) = S::at(in + lane * strip + i) * f[lane];
    }
    return;
  }
  for (int lane = 0; lane < lanes.size(); ++lane, f += band * band) {
    for (int i = lane * band * strip; i < (lane * band + 1) * strip; i += S::width) {
      typename S::Vector sums[tuning::widest_band] = {};
      for (int from = 0; from < band; ++from) {
#pragma GCC unroll 3
        for (int to = 0; to < tuning::widest_band; ++to) {
          if (to < band)
            sums[to] += S::at(in + i + from * strip) * f[from * from_step + to * to_step];
        }
      }
#pragma GCC unroll 3
      for (int to = 0; to < tuning::widest_band; ++to) {
        if (to < band) S::at(out + i + to * strip) = sums[to];
      }
    }
  }
}

// Takes one group as columns, against the tiles after it or before it.
template <class S>
void TilePairs::walk(S simd, int group, int direction, Range lanes, const Target& target) const {
  const Group& cols = groups_[group];
  const int offset = lanes.begin * band_ * strip;
  alignas(64) double carried[tuning::states_in_cache * strip];
  const double* right = packed(group, direction > 0) + offset;
  int reached = cols.tile + direction;
  for (int tile = reached; tile >= 0 && tile < tiles(); tile += direction) {
    for (int g = first_group_[tile]; g < first_group_[tile + 1]; ++g) {
      if (groups_[g].last() < cols.first()) continue;  // Above the diagonal.
      for (; reached != tile; reached += direction, right = carried)
        pass_through(simd, reached, direction, lanes, right, carried);
      add_product(simd, groups_[g], packed(g, direction < 0) + offset, cols, right,
                  lanes.size() * band_, target);
    }
  }
}

void TilePairs::add(const FrontMatrix& front, Range columns) const {
  if (groups_.empty()) return;
  const int most_lanes = tuning::states_in_cache / band_,
            parts = (lanes_ + most_lanes - 1) / most_lanes;
  vectorised([&, front](auto simd) {
    for (int part = 0; part < parts; ++part) {
      const Range lanes{part_start(0, lanes_, part, parts), part_start(0, lanes_, part + 1, parts)};
      for (int g = 0; g < groups_.size(); ++g) {
        if (!groups_[g].meets(columns)) continue;
        for (const int direction : {1, -1}) walk(simd, g, direction, lanes, {front, columns});
      }
    }
  });
}

}  // namespace powereq::qp
