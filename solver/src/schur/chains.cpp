#include "schur/chains.hpp"

#include <cstdint>
#include <map>
#include <tuple>

#include "support/kkt_graph.hpp"
#include "tuning/factorisation.hpp"

namespace powereq::qp {
namespace {

using tuning::widest_band;

/// What is known of a leaf after the entries seen so far.
struct Candidate {
  bool possible = true;
  int length = 0;
  int own_rows = 0;
  int links = 0;            ///< Pairs of consecutive variables that some own row spans.
  std::uint64_t shape = 0;  ///< A hash of its pattern. Equal hashes make a group.
  int group = -1;
  int lane = 0;

  void mix(std::uint64_t value) {
    // A step of SplitMix64. Its increment makes a run of zeros count.
    shape = (shape ^ value) + 0x9e3779b97f4a7c15;
    shape = (shape ^ (shape >> 30)) * 0xbf58476d1ce4e5b9;
    shape = (shape ^ (shape >> 27)) * 0x94d049bb133111eb;
    shape ^= shape >> 31;
  }
};

// Each pass goes through the matrix in its own order, for all leaves at once. Going leaf by leaf
// would miss the cache at every entry when the leaves' variables are interleaved.
class ChainFinder {
 public:
  ChainFinder(const KktSystem& system, BlockTree& tree)
      : system_(system),
        tree_(tree),
        n_(variable_count(system.problem)),
        candidates_(tree.size()),
        position_(n_) {
    for (int above : tree.parent) {
      if (above >= 0) candidates_[above].possible = false;
    }
  }

  std::vector<ChainGroup> run() {
    for (int j = 0; j < n_; ++j) position_[j] = candidate(j).length++;
    read_own_rows();
    read_variables();
    std::vector<ChainGroup> groups = form_groups();
    std::vector<int> rows_seen(tree_.size());
    for (int k = 0; k < unknown_count(system_); ++k) {
      const Candidate& leaf = candidate(k);
      if (leaf.group < 0) continue;
      ChainGroup& group = groups[leaf.group];
      const size_t place = k < n_ ? position_[k] : rows_seen[tree_.block_of[k]]++;
      (k < n_ ? group.variables : group.rows)[place * group.lanes() + leaf.lane] = k;
    }
    return groups;
  }

 private:
  Candidate& candidate(int unknown) { return candidates_[tree_.block_of[unknown]]; }

  void read_own_rows() {
    std::vector<bool> linked(n_);  // By variable: whether a row spans it and the one before.
    first_of_block_.assign(tree_.size() + 1, 0);
    for (int b = 0; b < tree_.size(); ++b)
      first_of_block_[b + 1] = first_of_block_[b] + candidates_[b].length;
    for (int i = 0; i < system_.rows.cols; ++i) {
      Candidate& leaf = candidate(n_ + i);
      if (!leaf.possible) continue;
      const int block = tree_.block_of[n_ + i];
      const std::span<const int> variables = pattern(system_.rows, i);
      for (int j : variables) {
        leaf.possible = leaf.possible && tree_.block_of[j] == block;
        leaf.mix(position_[j]);
      }
      leaf.possible = leaf.possible && !variables.empty() &&
                      position_[variables.back()] - position_[variables.front()] <= widest_band;
      if (!leaf.possible) continue;
      leaf.mix(~std::uint64_t{0});
      ++leaf.own_rows;
      for (int p = position_[variables.front()]; p < position_[variables.back()]; ++p) {
        if (!linked[first_of_block_[block] + p]) ++leaf.links;
        linked[first_of_block_[block] + p] = true;
      }
    }
  }

  void read_variables() {
    for (int j = 0; j < n_; ++j) {
      Candidate& leaf = candidate(j);
      if (!leaf.possible) continue;
      const bool at_end = position_[j] < widest_band || position_[j] >= leaf.length - widest_band;
      int outside = 0;
      for (int i : pattern(system_.problem.constraints, j)) {
        const int block = tree_.block_of[n_ + i];
        if (block == tree_.block_of[j]) continue;
        // Lanes must share their outside rows, except for the short ones that join a chain's end
        // to its continuation. Of those only the block has to agree.
        const bool joint = at_end && pattern(system_.rows, i).size() <= widest_band + 1;
        leaf.mix(joint ? ~static_cast<std::uint64_t>(block) : i);
        ++outside;
      }
      leaf.mix(outside);
      leaf.possible = outside <= tuning::most_couplings && is_separable(system_.problem, j);
    }
  }

  std::vector<ChainGroup> form_groups() {
    std::vector<ChainGroup> groups;
    std::map<std::tuple<int, int, int, std::uint64_t>, int> by_shape;
    for (int block = 0; block < tree_.size(); ++block) {
      Candidate& leaf = candidates_[block];
      if (!leaf.possible || leaf.length < tuning::shortest_chain || leaf.links != leaf.length - 1)
        continue;
      const auto [found, added] = by_shape.try_emplace(
          {tree_.parent[block], leaf.length, leaf.own_rows, leaf.shape}, groups.size());
      if (added) groups.push_back({.length = leaf.length, .own_rows = leaf.own_rows});
      leaf.group = found->second;
      leaf.lane = groups[leaf.group].lanes();
      groups[leaf.group].blocks.push_back(block);
      tree_.kind[block] = BlockKind::chain;
    }
    for (ChainGroup& group : groups) {
      group.variables.resize(group.blocks.size() * group.length);
      group.rows.resize(group.blocks.size() * group.own_rows);
    }
    return groups;
  }

  const KktSystem& system_;
  BlockTree& tree_;
  int n_;
  std::vector<Candidate> candidates_;
  std::vector<int> position_;  ///< Of a variable in its block.
  std::vector<int> first_of_block_;
};

}  // namespace

std::vector<ChainGroup> find_chains(const KktSystem& system, BlockTree& tree) {
  return ChainFinder(system, tree).run();
}

}  // namespace powereq::qp
