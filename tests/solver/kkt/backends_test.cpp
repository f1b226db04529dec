#include "kkt/backends.hpp"
#include "common/simd.hpp"
#include "support/problems.hpp"

namespace powereq::qp {
namespace {

using Failures = std::vector<std::string>;

TEST(Conformance, Sparse) {
  EXPECT_EQ(check_conformance([] { return make_sparse_backend(); }), Failures{});
}

TEST(Conformance, SchurAtEveryVectorWidth) {
  for (int width : {2, 4, 8}) {
    limit_vector_width(width);
    EXPECT_EQ(check_conformance([] { return make_schur_backend(); }), Failures{}) << width;
  }
}

/// Right but for the first entry of each solution.
class SlightlyWrong : public KktBackend {
 public:
  std::string name() const override { return "wrong"; }
  void analyse(const KktSystem& system) override { right_->analyse(system); }
  bool factor(std::span<const double> diagonal) override { return right_->factor(diagonal); }
  void solve(std::span<double> vector) override {
    right_->solve(vector);
    if (!vector.empty()) vector[0] *= 1 + 1e-6;
  }

 private:
  std::unique_ptr<KktBackend> right_ = make_schur_backend();
};

TEST(Conformance, CatchesASmallError) {
  EXPECT_GE(check_conformance([] { return std::make_unique<SlightlyWrong>(); }).size(), 10);
}

TEST(OwnBackend, IsUsedAndRefined) {
  const Planted planted = planted_sample("small blocks");
  const Result result =
      solve(planted.problem, {.make_backend = [] { return std::make_unique<SlightlyWrong>(); }});
  EXPECT_EQ(result.kkt, "wrong");
  EXPECT_EQ(result.structure, Structure{});
  expect_optimal(planted.problem, result);
}

TEST(Automatic, TakesSchurWithBlocksOrWithout) {
  EXPECT_EQ(solve(planted_sample("small blocks").problem).kkt, "schur");
  EXPECT_EQ(solve(planted_sample("heavy fill").problem).kkt, "schur");
  EXPECT_EQ(solve(planted_sample("light fill").problem).kkt, "schur");
}

}  // namespace
}  // namespace powereq::qp
