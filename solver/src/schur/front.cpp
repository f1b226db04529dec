#include "schur/front.hpp"

#include "common/parallel.hpp"
#include "common/prefetch.hpp"
#include "tuning/factorisation.hpp"

namespace powereq::qp {
namespace {

void add_runs(const double* from, const Runs& runs, double* to) {
  for (const Run& run : runs) {
    for (int i = 0; i < run.length; ++i) to[run.to + i] += from[run.from + i];
  }
}

}  // namespace

void Front::extend_add(int first_column, int last_column) const {
  const FrontMatrix front = matrix_;
  // A few columns at a time are cleared and filled while they are in cache.
  const int step = std::max(tuning::fewest_assembly_columns,
                            tuning::assembly_entries / std::max(front.size(), 1));
  vectorised([&](auto simd) {
    for (int first = first_column; first < last_column; first += step) {
      const int last = std::min(last_column, first + step);
      for (int j = first; j < last; ++j) front.clear_column(simd, j);
      for (const ChildLink& child : children_) {
        const std::ptrdiff_t stride = child.node->update_stride();
        front.add(simd,
                  {child.node->update() + child.states * (stride + 1), stride,
                   child.node->update_scale(), child.runs},
                  first, last);
      }
      for (const Segment& segment : segments_) segment.add_shared_block(front, {first, last});
    }
  });
}

void Front::add_own_entries(const double* diagonal) {
  const FrontMatrix front = matrix_;
  for (int j = 0; j < front.pivots; ++j) {
    front.column(j)[j] += j < front.positive ? diagonal[pivots_[j]] : -diagonal[pivots_[j]];
  }
  for (const Entry& entry : entries_) front.column(entry.column)[entry.row] += entry.value.get();
}

void Front::gather_terms() {
  double* terms = matrix_.terms;
  for (const ChildLink& child : children_) {
    if (child.node->border_terms())
      add_runs(child.node->border_terms() + child.states, child.runs, terms);
  }
  for (const Range rows : {Range{0, matrix_.pivots}, {matrix_.border_start(), matrix_.size()}}) {
    for (int j = rows.begin; j < rows.end; ++j)
      terms[j] = larger(terms[j], std::abs(matrix_.column(j)[j]));
  }
}

bool Front::factor(const double* diagonal, Workspace workspace) {
  if (watched_.empty()) return assemble_and_factor(diagonal, workspace);
  for (size_t i = 0; i < watched_.size(); ++i) {
    is_current_ = is_current_ && watched_diagonal_[i] == diagonal[watched_[i]];
    watched_diagonal_[i] = diagonal[watched_[i]];
  }
  if (is_current_) {
    std::ranges::copy(kept_terms_, border_values_);
    return true;
  }
  last_rhs_.clear();
  is_current_ = assemble_and_factor(diagonal, workspace);
  std::copy_n(border_values_, kept_terms_.size(), kept_terms_.begin());
  return is_current_;
}

bool Front::assemble_and_factor(const double* diagonal, Workspace workspace) {
  matrix_.panel = workspace.scratch + segment_scratch_.back();
  parallel_for(workspace.threads, static_cast<int>(segments_.size()),
               [&](int s) { segments_[s].form(workspace.scratch + segment_scratch_[s]); });
  const int size = matrix_.size();
  const int parts = useful_threads(workspace.threads, size, tuning::assembly_columns_per_thread);
  parallel_for(workspace.threads, parts, [&](int part) {
    extend_add(triangle_start(size, part, parts), triangle_start(size, part + 1, parts));
  });
  double* scratch = matrix_.panel + matrix_.panel_size();
  add_own_entries(diagonal);
  std::fill_n(values_, padded(size), 0);
  if (!sparse_.factor(diagonal, matrix_, values_ - sparse_.size())) return false;
  for (const Segment& segment : segments_) segment.add_private_columns(matrix_);
  for (const ChildLink& child : children_)
    substitute_states(child, matrix_, {workspace.threads, scratch});
  gather_terms();
  return factor_front(matrix_, workspace.threads) == matrix_.pivots;
}

void Front::prefetch_lists() const {
  prefetch_start(pivots_);
  prefetch_start(children_);
  prefetch_start(segments_);
  prefetch_start(std::span(values_ - sparse_.size(), values_ + matrix_.size()));
  sparse_.prefetch();
}

void Front::prefetch_contents() const {
  for (const ChildLink& child : children_) {
    prefetch_line<Cache::second_level>(child.node);
    prefetch_start(child.runs);
  }
  for (const Segment& segment : segments_) segment.prefetch();
  prefetch_start(std::span(matrix_.factor, matrix_.factor_size()), tuning::prefetch_factor_bytes);
}

void Front::forward(double* vector, Workspace workspace) {
  double* values = values_;
  for (int j = 0; j < matrix_.pivots; ++j) values[j] = vector[pivots_[j]];
  std::fill(values + matrix_.pivots, values + padded(matrix_.size()), 0);
  for (const ChildLink& child : children_)
    add_runs(child.node->border_values() + child.states, child.runs, values);
  sparse_.forward(vector, values - sparse_.size());
  parallel_for(workspace.threads, static_cast<int>(segments_.size()), [&](int s) {
    segments_[s].forward(state_sources_[s].values(), workspace.scratch + segment_scratch_[s]);
  });
  for (size_t s = 0; s < segments_.size(); ++s) {
    segments_[s].add_forward(workspace.scratch + segment_scratch_[s], values);
  }
  if (watched_.empty()) return forward_substitute(matrix_, values, workspace.threads);
  // No bound touches this front, so the correctors repeat the predictor's right-hand side.
  const std::span all(values, padded(matrix_.size()));
  if (!std::ranges::equal(all, last_rhs_)) {
    last_rhs_.assign(all.begin(), all.end());
    forward_substitute(matrix_, values, workspace.threads);
    std::ranges::copy(all, last_reduced_.begin());
  }
  std::ranges::copy(last_reduced_, values);
}

void Front::backward(double* vector, Workspace workspace) {
  const double* values = values_;
  back_substitute(matrix_, values_, workspace.threads);
  for (int j = 0; j < matrix_.pivots; ++j) vector[pivots_[j]] = values[j];
  sparse_.backward(values_ - sparse_.size(), vector);
  for (const ChildLink& child : children_) {
    double* to = child.node->border_values() + child.states;
    for (const Run& run : child.runs) std::copy_n(values + run.to, run.length, to + run.from);
  }
  parallel_for(workspace.threads, static_cast<int>(segments_.size()), [&](int s) {
    segments_[s].backward(values, state_sources_[s].values(),
                          workspace.scratch + segment_scratch_[s]);
  });
}

}  // namespace powereq::qp
