// The Schur back end: block elimination up a tree. Eliminating a block leaves its Schur complement
// on the blocks above, so siblings are independent and run in parallel. A parent sums its children
// in a fixed order, whichever threads ran them.
#pragma once

#include "schur/analysis.hpp"
#include "schur/schedule.hpp"

namespace powereq::qp {

class SchurBackend final : public KktBackend {
 public:
  /// `whole` is the ordering of the whole system if it is already known, and otherwise null.
  explicit SchurBackend(std::unique_ptr<SparseLdl> whole) : whole_(std::move(whole)) {}

  std::string name() const override { return "schur"; }
  void analyse(const KktSystem& system) override;
  bool factor(std::span<const double> diagonal) override;
  void solve(std::span<double> vector) override;
  Structure structure() const override { return tree_.structure; }

 private:
  template <class Visit>
  void upward(const Visit& visit);
  template <class Visit>
  void downward(const Visit& visit);
  Workspace workspace(int thread, int threads) { return {threads, scratch_[thread].data()}; }

  std::unique_ptr<SparseLdl> whole_;
  const Options* options_ = nullptr;
  NodeTree tree_;
  Schedule schedule_;
  Buffer kept_;
  Buffer updates_;
  std::vector<Buffer> scratch_;  ///< For each thread.
};

}  // namespace powereq::qp
