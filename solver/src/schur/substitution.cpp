#include "schur/substitution.hpp"

#include <algorithm>

#include "common/dense_product.hpp"
#include "common/parallel.hpp"
#include "common/symmetric.hpp"
#include "tuning/factorisation.hpp"

namespace powereq::qp {
namespace {

class Substitution {
 public:
  Substitution(const ChildLink& child, const FrontMatrix& front, BumpAllocator& memory)
      : child_(child),
        front_(front),
        rows_(static_cast<int>(child.node->border().size())),
        stride_(child.node->update_stride()),
        shared_(static_cast<int>(child.shared.size())) {
    const std::size_t shared = shared_, height = padded(shared_);
    images_ = memory.allocate(std::max<std::size_t>(shared, 1) * stride_ + widest_vector);
    transposed_ = memory.allocate(height * child.states);
    block_ = memory.allocate(height * shared);
    projected_ = memory.allocate(stride_);
  }

  void run(int threads) {
    mirror_lower(child_.node->update(), stride_, child_.states);
    if (shared_ > 0) add_shared_columns(threads);
    for (const OutgoingStates& link : child_.links)
      vectorised([&](auto simd) { add_private_columns(simd, link); });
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

  /// Sets `product` to `left`, which has a column for each state, times the shared columns of G.
  void multiply_by_map(Columns<const double> left, int rows, Columns<double> product,
                       int threads) const {
    std::fill(product[0], product[shared_], 0);
    const int parts = useful_threads(threads, std::int64_t{rows} * child_.states * shared_,
                                     tuning::substitution_products_per_thread);
    parallel_for(threads, parts, [&](int part) {
      for (const auto& [segment, offset, columns] : child_.links) {
        for (int state = 0; state < segment->states_out(); ++state) {
          add_product({left[offset + state * segment->lanes()], left.stride},
                      {segment->shared_map(state), segment->map_stride()}, segment->lanes(),
                      strips_of({0, padded(rows)}, part, parts), columns, product);
        }
      }
    });
  }

  void add_shared_columns(int threads) const {
    const Columns<double> images{images_, stride_}, transposed{transposed_, padded(shared_)},
        block{block_, padded(shared_)};
    multiply_by_map({child_.node->update(), stride_}, rows_, images, threads);
    for (int state = 0; state < child_.states; ++state) {
      for (int j = 0; j < shared_; ++j) transposed[state][j] = images[j][state];
      std::fill(transposed[state] + shared_, transposed[state + 1], 0);
    }
    multiply_by_map({transposed_, transposed.stride}, shared_, block, threads);
    vectorised([&](auto simd) {
      for (int column = 0; column < shared_; ++column) {
        const int j = child_.shared[column];
        front_.add_lower(simd, j, child_.shared_runs, block[column]);
        front_.add_symmetric(simd, j, child_.runs, images[column] + child_.states);
        project_private(simd, images[column], [&](const Runs& runs, const double* values) {
          front_.add_symmetric(simd, j, runs, values);
        });
      }
    });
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
  int rows_, stride_, shared_;
  double* images_;      ///< Columns of the update times G.
  double* transposed_;  ///< G' M
  double* block_;       ///< G' M G between the shared columns.
  double* projected_;   ///< One private column's lanes of it.
};

}  // namespace

void merge_shared_columns(ChildLink& child) {
  std::vector<int>& all = child.shared;
  for (const OutgoingStates& link : child.links) {
    for (int c = 0; c < link.segment->shared_columns(); ++c)
      all.push_back(link.segment->shared_index(c));
  }
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  child.shared_runs = runs_of(all);
  for (OutgoingStates& link : child.links) {
    for (int c = 0; c < link.segment->shared_columns(); ++c) {
      const auto found = std::ranges::lower_bound(all, link.segment->shared_index(c));
      link.columns.push_back(static_cast<int>(found - all.begin()));
    }
  }
}

std::size_t substitution_scratch_size(const ChildLink& child) {
  BumpAllocator counter;
  if (child.states > 0) Substitution(child, {}, counter);
  return counter.used();
}

double substitution_work(const ChildLink& child) {
  double work = 0;
  for (const auto& [segment, offset, columns] : child.links) {
    work += segment->states_out() * segment->lanes() *
            (tuning::work::substitution_column * segment->shared_columns() +
             tuning::work::substitution_entry);
  }
  return work * static_cast<double>(child.node->border().size());
}

void substitute_states(const ChildLink& child, const FrontMatrix& front, Workspace workspace) {
  BumpAllocator memory(workspace.scratch);
  if (child.states > 0) Substitution(child, front, memory).run(workspace.threads);
}

}  // namespace powereq::qp
