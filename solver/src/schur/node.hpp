// One step of the elimination. A node eliminates its own unknowns, and passes a dense update on
// its border, the later unknowns that they touch, to its parent.
#pragma once

#include <span>
#include <vector>

#include "common/dense_factor.hpp"
#include "powereq/qp/solver.hpp"

namespace powereq::qp {

/// What a node may use while it runs.
struct Workspace {
  int threads = 1;
  double* scratch = nullptr;
};

/// Doubles that a node needs, by how long it needs them.
struct Needs {
  std::size_t kept = 0;     ///< Until the next factorisation.
  std::size_t update = 0;   ///< Until its parent is factored.
  std::size_t scratch = 0;  ///< While it runs.
  double work = 0;          ///< A rough cost of one iteration, in floating-point operations.
};

/// Hands out pieces of one array, each on a cache line. With no array it only counts.
class BumpAllocator {
 public:
  explicit BumpAllocator(double* memory = nullptr) : memory_(memory) {}

  double* allocate(std::size_t count) {
    double* piece = memory_ ? memory_ + used_ : nullptr;
    used_ += (count + widest_vector - 1) / widest_vector * widest_vector;
    return piece;
  }
  std::size_t used() const { return used_; }

 private:
  double* memory_;
  std::size_t used_ = 0;
};

class Node {
 public:
  virtual ~Node() = default;

  /// Adds itself to the counts.
  virtual void tally(Structure& structure) const = 0;
  virtual Needs needs() const = 0;
  virtual void attach(double* kept, double* update) = 0;

  /// The three passes. The first two run children first, and the last parents first. `vector` is
  /// the whole right-hand side, in which a node touches only its own unknowns. `factor` returns
  /// false on a breakdown.
  virtual bool factor(const double* diagonal, Workspace workspace) = 0;
  virtual void forward(double* vector, Workspace workspace) = 0;
  virtual void backward(double* vector, Workspace workspace) = 0;

  /// Ascending places in the order of elimination.
  const std::vector<int>& border() const { return border_; }
  /// A lower triangle on the border, to be multiplied by `update_scale`.
  double* update() const { return update_; }
  double update_scale() const { return update_scale_; }
  int update_stride() const { return leading_dimension(static_cast<int>(border_.size())); }
  /// The right-hand side on the border going up, and the solution there coming down.
  double* border_values() const { return border_values_; }

 protected:
  std::size_t update_size() const { return update_stride() * border_.size(); }

  double* update_column(int j) const { return update_ + std::ptrdiff_t{j} * update_stride(); }

  std::vector<int> border_;
  double* update_ = nullptr;
  double update_scale_ = 1;
  double* border_values_ = nullptr;
};

}  // namespace powereq::qp
