#include "sparse/ordering.hpp"

#include <cmath>
#include <utility>

#include "sparse/cholmod.hpp"
#include "sparse/dissection.hpp"
#include "support/interruption.hpp"
#include "tuning/factorisation.hpp"

namespace powereq::qp {
namespace {

/// This is Liu's algorithm.
std::vector<int> elimination_tree(const SparseMatrix& upper, std::span<const int> order) {
  std::vector<int> step(upper.cols), starts(upper.cols + 2), earlier(upper.indices.size());
  for (int k = 0; k < upper.cols; ++k) step[order[k]] = k;
  const auto for_edges = [&](const auto& visit) {
    for (int j = 0; j < upper.cols; ++j) {
      for (const int i : pattern(upper, j))
        visit(std::min(step[i], step[j]), std::max(step[i], step[j]));
    }
  };
  for_edges([&](int, int later) { ++starts[later + 2]; });
  for (int k = 0; k < upper.cols; ++k) starts[k + 2] += starts[k + 1];
  for_edges([&](int first, int later) { earlier[starts[later + 1]++] = first; });

  std::vector<int> parent(upper.cols, -1), ancestor(upper.cols, -1);
  for (int k = 0; k < upper.cols; ++k) {
    for (int e = starts[k]; e < starts[k + 1]; ++e) {
      // Climb to the top of its subtree so far, and point all on the way at k.
      for (int i = earlier[e]; i >= 0 && i < k; i = std::exchange(ancestor[i], k)) {
        if (ancestor[i] < 0) parent[i] = k;
      }
    }
  }
  return parent;
}

std::vector<bool> dense_unknowns(const SparseMatrix& upper, double most_neighbours) {
  std::vector<int> below(upper.cols);
  for (const int i : upper.indices) ++below[i];
  std::vector<bool> is_dense(upper.cols);
  for (int j = 0; j < upper.cols; ++j)  // Both counts include the diagonal.
    is_dense[j] = below[j] + upper.starts[j + 1] - upper.starts[j] - 2 > most_neighbours;
  return is_dense;
}

/// Keeps the order that needs the fewest operations.
class Contest {
 public:
  explicit Contest(const SparseMatrix& upper) : upper_(upper) {}

  /// Unknowns with more than `dense` neighbours go last, unordered.
  void try_minimum_degree(double dense) {
    Cholmod cholmod;
    cholmod.common.method[0].prune_dense = dense / std::sqrt(upper_.cols);
    enter(cholmod, nullptr);
  }

  /// Only after another order, whose first eliminations it keeps.
  void try_nested_dissection(const std::vector<bool>& is_dense, const Options& options) {
    best_.parent = elimination_tree(upper_, best_.order);
    std::vector<int> order = dissect_core(upper_, best_, is_dense, options);
    Cholmod cholmod;
    if (!order.empty()) enter(cholmod, order.data());
  }

  void try_with_trailing(int trailing) {
    Cholmod cholmod;
    std::vector<int> group(upper_.cols);
    std::fill(group.end() - trailing, group.end(), 1);
    enter(cholmod, minimum_degree_by_group(upper_, group).data());
  }

  double flops() const { return flops_; }
  double flops_per_entry() const { return flops_ / static_cast<double>(upper_.indices.size()); }

  Ordering winner() {
    if (best_.parent.empty()) best_.parent = elimination_tree(upper_, best_.order);
    return std::move(best_);
  }

 private:
  void enter(Cholmod& cholmod, int* given) {
    cholmod.analyse(upper_, given);
    if (cholmod.common.fl >= flops_) return;
    flops_ = cholmod.common.fl;
    const int* order = static_cast<const int*>(cholmod.factor->Perm);
    const int* counts = static_cast<const int*>(cholmod.factor->ColCount);
    best_ = {{order, order + upper_.cols}, {counts, counts + upper_.cols}};
  }

  const SparseMatrix& upper_;
  Ordering best_;
  double flops_ = infinity;
};

}  // namespace

Ordering order_for_fill(const KktSystem& system, std::span<const int> unknowns, int trailing,
                        std::vector<int>& position) {
  const SparseMatrix upper = upper_pattern(system, unknowns, position);
  Contest contest(upper);
  if (trailing > 0) {
    contest.try_with_trailing(trailing);
    return contest.winner();
  }
  const double root = std::sqrt(upper.cols);
  double most = std::max(tuning::fewest_dense_neighbours, tuning::eager_dense * root);
  contest.try_minimum_degree(most);
  poll_interruption(system.options);
  if (contest.flops_per_entry() <= tuning::flops_for_more_orderings) return contest.winner();
  // Those that were left unordered may themselves be most of the work.
  const auto unordered = static_cast<double>(std::ranges::count(dense_unknowns(upper, most), true));
  if (std::pow(unordered, 3) / 3 > tuning::share_of_dense_unknowns * contest.flops()) {
    contest.try_minimum_degree(most = tuning::reluctant_dense * root);
    poll_interruption(system.options);
  }
  contest.try_nested_dissection(dense_unknowns(upper, most), system.options);
  return contest.winner();
}

}  // namespace powereq::qp
