#include "kkt/backends.hpp"

#include "schur/schur_backend.hpp"
#include "sparse/sparse_backend.hpp"

namespace powereq::qp {
namespace {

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

std::unique_ptr<KktBackend> analysed_backend(const KktSystem& system) {
  std::unique_ptr<KktBackend> backend = choose_backend(system);
  if (!backend) throw InputError("Options::make_backend returned no back end");
  backend->analyse(system);
  return backend;
}

}  // namespace powereq::qp
