// Works out a front's border, and where everything that it sums lies in it.
#include <algorithm>
#include <utility>

#include "schur/front.hpp"

#include "tuning/factorisation.hpp"

namespace powereq::qp {

Front::Front(const KktSystem& system, FrontContents contents, EliminationOrder& order)
    : pivots_(std::move(contents.pivots)), segments_(std::move(contents.segments)) {
  const int n = variable_count(system.problem);
  matrix_.pivots = static_cast<int>(pivots_.size());
  matrix_.positive = static_cast<int>(std::ranges::count_if(pivots_, [&](int k) { return k < n; }));
  find_border(system, contents, order);
  matrix_.border = static_cast<int>(border_.size());
  for (int i = 0; i < matrix_.pivots; ++i) order.index[contents.first_pivot + i] = i;
  for (int i = 0; i < matrix_.border; ++i) order.index[border_[i]] = matrix_.border_start() + i;

  for (Segment& segment : segments_) {
    std::vector<int> indices = segment.unknowns();
    for (int& entry : indices) entry = order.index[order.place[entry]];
    segment.locate(std::move(indices));
    segment_scratch_.push_back(segment_scratch_.back() + segment.scratch_size());
  }
  link_children(contents, order);
  copy_entries(system, contents.first_pivot, order);
  sparse_ = SparseColumns(system, std::move(contents.sparse), order);
  for (int place : border_) order.index[place] = -1;
  if (contents.lone_term == nullptr) return;
  watched_ = pivots_;
  for (int j = 0; j < contents.lone_term->size; ++j)
    watched_.push_back(contents.lone_term->first + j);
  watched_diagonal_.resize(watched_.size());
  kept_terms_.resize(border_.size());
  last_rhs_.reserve(padded(matrix_.size()));
  last_reduced_.resize(padded(matrix_.size()));
}

void Front::find_border(const KktSystem& system, const FrontContents& contents,
                        EliminationOrder& order) {
  const int first_later = contents.first_pivot + matrix_.pivots;
  const auto include = [&](int place) {
    if (place < first_later || order.index[place] == 0) return;
    order.index[place] = 0;
    border_.push_back(place);
  };
  const auto include_neighbours = [&](int unknown) {
    for_entries(system, unknown, [&](int other, EntryValue) { include(order.place[other]); });
  };
  for (const Node* child : contents.children) std::ranges::for_each(child->border(), include);
  std::ranges::for_each(pivots_, include_neighbours);
  std::ranges::for_each(contents.sparse, include_neighbours);
  for (const Segment& segment : segments_) {
    for (int unknown : segment.unknowns()) include(order.place[unknown]);
  }
  std::ranges::sort(border_);
}

void Front::link_children(const FrontContents& contents, const EliminationOrder& order) {
  state_sources_.resize(segments_.size());
  for (Node* node : contents.children) {
    const std::vector<int>& border = node->border();
    if (border.empty()) continue;
    const auto rest = std::ranges::lower_bound(border, contents.first_pivot);
    std::vector<int> indices(rest, border.end());
    for (int& entry : indices) entry = order.index[entry];
    ChildLink& child = children_.emplace_back(
        ChildLink{node, static_cast<int>(rest - border.begin()), {}, runs_of(indices)});
    for (size_t s = 0; s < segments_.size() && child.states > 0; ++s) {
      const auto found = std::lower_bound(border.begin(), rest, contents.outgoing_states[s]);
      if (found == rest || *found != contents.outgoing_states[s]) continue;
      state_sources_[s] = {node, static_cast<int>(found - border.begin())};
      child.links.push_back({&segments_[s], state_sources_[s].offset});
    }
    merge_shared_columns(child);
  }
}

void Front::copy_entries(const KktSystem& system, int first_pivot, const EliminationOrder& order) {
  for (int j = 0; j < matrix_.pivots; ++j) {
    for_entries(system, pivots_[j], [&](int other, EntryValue value) {
      const int place = order.place[other];
      if (place >= first_pivot + j) entries_.push_back({order.index[place], j, value});
    });
  }
}

void Front::tally(Structure& structure) const {
  const std::int64_t pivots = matrix_.pivots;
  if (pivots > 0) {  // The top of the tree may have none.
    ++structure.fronts;
    structure.largest_front = std::max(structure.largest_front, matrix_.pivots + matrix_.border);
  }
  structure.factor_entries += pivots * (pivots + 1) / 2 + pivots * matrix_.border + sparse_.size() +
                              static_cast<std::int64_t>(sparse_.entries());
}

Needs Front::needs() const {
  Needs needs{.kept = matrix_.factor_size() + padded(sparse_.size()) + padded(matrix_.size()),
              .update = matrix_.update_size(),
              .work = tuning::work::of_pivots(matrix_.pivots, matrix_.border) +
                      tuning::work::of_border(matrix_.border) + sparse_.work() +
                      tuning::work::sparse_entry * static_cast<double>(entries_.size())};
  for (const ChildLink& child : children_) {
    needs.scratch = std::max(needs.scratch, substitution_scratch_size(child));
    needs.work += substitution_work(child);
  }
  needs.scratch += segment_scratch_.back() + matrix_.panel_size();
  for (const Segment& segment : segments_) needs.work += segment.work();
  if (!watched_.empty()) needs.kept += std::exchange(needs.update, 0) + widest_vector;
  return needs;
}

void Front::attach(double* kept, double* update) {
  BumpAllocator memory(kept);
  matrix_.factor = memory.allocate(matrix_.factor_size());
  memory.allocate(sparse_.size());
  values_ = memory.allocate(matrix_.size());
  border_terms_ = border_values_ = values_ + matrix_.border_start();
  matrix_.terms = values_;
  matrix_.update = update_ = watched_.empty() ? update : memory.allocate(matrix_.update_size());
}

}  // namespace powereq::qp
