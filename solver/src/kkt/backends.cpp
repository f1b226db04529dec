#include "kkt/backends.hpp"

#include <numeric>

#include "common/memory.hpp"
#include "kkt/sparse_ldl.hpp"
#include "schur/schur_backend.hpp"

namespace powereq::qp {
namespace {

std::unique_ptr<SparseLdl> order_whole_system(const KktSystem& system) {
  std::vector<int> unknowns(unknown_count(system)), workspace(unknowns.size(), -1);
  std::iota(unknowns.begin(), unknowns.end(), 0);
  return std::make_unique<SparseLdl>(system, std::move(unknowns), 0, workspace);
}

class SparseBackend final : public KktBackend {
 public:
  explicit SparseBackend(std::unique_ptr<SparseLdl> ordered = nullptr) : ldl_(std::move(ordered)) {}

  std::string name() const override { return "sparse"; }

  void analyse(const KktSystem& system) override {
    if (!ldl_) ldl_ = order_whole_system(system);
    require_memory(bytes_outside_backend(system.problem, system.options) + ldl_->bytes(),
                   system.options.memory_limit);
  }

  bool factor(std::span<const double> diagonal) override { return ldl_->factor(diagonal.data()); }
  void solve(std::span<double> vector) override { ldl_->solve(vector.data()); }

 private:
  std::unique_ptr<SparseLdl> ldl_;
};

std::unique_ptr<KktBackend> choose_backend(const KktSystem& system) {
  const Options& options = system.options;
  // Labels that do not fit are an error even where they would go unused.
  if ((options.make_backend || options.kkt == Kkt::sparse) && system.problem.blocks != Blocks{})
    make_block_tree(system);
  if (options.make_backend) return options.make_backend();
  if (options.kkt == Kkt::sparse) return make_sparse_backend();
  if (options.kkt == Kkt::schur || system.problem.blocks != Blocks{}) {
    return make_schur_backend();
  }
  // The ordering that decides the matter is handed on, so that it is computed once.
  std::unique_ptr<SparseLdl> ordered = order_whole_system(system);
  if (ordered->has_heavy_fill()) {
    return std::make_unique<SchurBackend>(std::move(ordered));
  }
  return std::make_unique<SparseBackend>(std::move(ordered));
}

}  // namespace

std::unique_ptr<KktBackend> make_sparse_backend() { return std::make_unique<SparseBackend>(); }

std::unique_ptr<KktBackend> make_schur_backend() { return std::make_unique<SchurBackend>(nullptr); }

double bytes_outside_backend(const Problem& problem, const Options& options) {
  constexpr double vectors = 30;  // Of the iteration, its refinement and the result, at most.
  const double unknowns = variable_count(problem) + row_count(problem);
  const auto entries =
      static_cast<double>(problem.constraints.values.size() + problem.hessian.values.size());
  // The matrices as given, scaled, transposed, and arranged for products.
  return 8 * vectors * unknowns + 12 * (options.equilibrate ? 4 : 3) * entries;
}

std::unique_ptr<KktBackend> analysed_backend(const KktSystem& system) {
  std::unique_ptr<KktBackend> backend = choose_backend(system);
  if (!backend) throw InputError("Options::make_backend returned no back end");
  backend->analyse(system);
  return backend;
}

}  // namespace powereq::qp
