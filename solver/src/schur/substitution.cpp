#include "schur/substitution.hpp"

#include "common/blas.hpp"
#include "common/symmetric.hpp"
#include "tuning/factorisation.hpp"

namespace powereq::qp {
namespace {

int most_shared_columns(const ChildLink& child) {
  int most = 1;
  for (const OutgoingStates& link : child.links)
    most = std::max(most, link.segment->shared_columns());
  return most;
}

class Substitution {
 public:
  Substitution(const ChildLink& child, const FrontMatrix& front, BumpAllocator& memory)
      : child_(child),
        front_(front),
        rows_(static_cast<int>(child.node->border().size())),
        stride_(child.node->update_stride()) {
    const std::size_t shared = most_shared_columns(child);
    images_ = memory.allocate(shared * stride_ + widest_vector);
    block_ = memory.allocate(shared * shared);
    projected_ = memory.allocate(stride_);
  }

  void run() {
    mirror_lower(child_.node->update(), stride_, child_.states);
    for (const OutgoingStates& link : child_.links) {
      add_shared_columns(link);
      vectorised([&](auto simd) { add_private_columns(simd, link); });
    }
  }

 private:
  const double* state_column(const OutgoingStates& link, int state, int lane) const {
    const std::ptrdiff_t column = link.offset + state * link.segment->lanes() + lane;
    return child_.node->update() + column * stride_;
  }

  /// Applies the private part of G' to `image`, a column of the update times G, and hands each
  /// private column's lanes to `add`.
  template <class S, class Add>
  void project_private(S, const double* image, const Add& add) const {
    for (const OutgoingStates& link : child_.links) {
      const Segment& segment = *link.segment;
      const int lanes = segment.lanes();
      for (int column = 0; column < segment.private_columns(); ++column) {
        for (int state = 0; state < segment.states_out(); ++state) {
          const double *g = segment.private_map(column, state),
                       *x = image + link.offset + state * lanes;
          double* out = projected_;
          for (int lane = 0; lane < lanes; lane += S::width) {
            const typename S::Vector term = S::at(g + lane) * S::at(x + lane);
            S::at(out + lane) = state == 0 ? term : S::at(out + lane) + term;
          }
        }
        add(segment.private_runs(column), projected_);
      }
    }
  }

  void add_shared_columns(const OutgoingStates& link) const {
    const Segment& segment = *link.segment;
    const int columns = segment.shared_columns();
    if (columns == 0) return;
    for (int state = 0; state < segment.states_out(); ++state) {
      blas::gemm('N', rows_, columns, segment.lanes(), state_column(link, state, 0), stride_,
                 segment.shared_map(state), segment.map_stride(), state > 0, images_, stride_);
    }
    vectorised([&](auto simd) {
      for (int column = 0; column < columns; ++column) {
        const int j = segment.shared_index(column);
        const double* image = images_ + static_cast<std::ptrdiff_t>(column) * stride_;
        front_.add_symmetric(simd, j, child_.runs, image + child_.states);
        project_private(simd, image, [&](const Runs& runs, const double* values) {
          front_.add_symmetric(simd, j, runs, values);
        });
      }
    });
    for (const OutgoingStates* other = child_.links.data(); other <= &link; ++other) {
      add_shared_block(*other, segment);
    }
  }

  void add_shared_block(const OutgoingStates& row_link, const Segment& columns) const {
    const Segment& rows = *row_link.segment;
    const int m = rows.shared_columns(), n = columns.shared_columns();
    if (m == 0) return;
    for (int state = 0; state < rows.states_out(); ++state) {
      blas::gemm('T', m, n, rows.lanes(), rows.shared_map(state), rows.map_stride(),
                 images_ + row_link.offset + state * rows.lanes(), stride_, state > 0, block_, m);
    }
    // A block on the diagonal holds both of its halves.
    const bool diagonal = &rows == &columns;
    for (int j = 0; j < n; ++j) {
      for (int i = diagonal ? j : 0; i < m; ++i) {
        front_.add_symmetric(rows.shared_index(i), columns.shared_index(j),
                             block_[j * m + i] * (diagonal && i == j ? 0.5 : 1));
      }
    }
  }

  template <class S>
  void add_private_columns(S simd, const OutgoingStates& link) const {
    const Segment& segment = *link.segment;
    const int rows = rows_;
    double* image = images_;
    for (int column = 0; column < segment.private_columns(); ++column) {
      for (int lane = 0; lane < segment.lanes(); ++lane) {
        for (int state = 0; state < segment.states_out(); ++state) {
          const double g = segment.private_map(column, state)[lane];
          const double* source = state_column(link, state, lane);
          for (int i = 0; i < rows; i += S::width) {
            const typename S::Vector term = g * S::at(source + i);
            S::at(image + i) = state == 0 ? term : S::at(image + i) + term;
          }
        }
        const int j = segment.private_index(column, lane);
        front_.add_symmetric(simd, j, child_.runs, image + child_.states);
        project_private(simd, image, [&](const Runs& runs, const double* values) {
          front_.add_lower(simd, j, runs, values);
        });
      }
    }
  }

  const ChildLink& child_;
  const FrontMatrix front_;
  int rows_, stride_;
  double* images_;     ///< Columns of the update times G.
  double* block_;      ///< A block of G' M G.
  double* projected_;  ///< One private column's lanes of it.
};

}  // namespace

std::size_t substitution_scratch_size(const ChildLink& child) {
  BumpAllocator counter;
  if (child.states > 0) Substitution(child, {}, counter);
  return counter.used();
}

double substitution_work(const ChildLink& child) {
  return (tuning::work::substitution_column * most_shared_columns(child) +
          tuning::work::substitution_entry) *
         child.states * static_cast<double>(child.node->border().size());
}

void substitute_states(const ChildLink& child, const FrontMatrix& front, double* scratch) {
  BumpAllocator memory(scratch);
  if (child.states > 0) Substitution(child, front, memory).run();
}

}  // namespace powereq::qp
