#include "kkt/backends.hpp"

#include "schur/schur_backend.hpp"

namespace powereq::qp {
namespace {

std::unique_ptr<KktBackend> choose_backend(const KktSystem& system) {
  const Options& options = system.options;
  // Labels that do not fit are an error even where they would go unused.
  if ((options.make_backend || options.kkt == Kkt::sparse) && system.problem.blocks != Blocks{})
    make_block_tree(system, system.problem.blocks);
  if (options.make_backend) return options.make_backend();
  return options.kkt == Kkt::sparse ? make_sparse_backend() : make_schur_backend();
}

}  // namespace

std::unique_ptr<KktBackend> make_schur_backend() { return std::make_unique<SchurBackend>(); }

std::unique_ptr<KktBackend> analysed_backend(const KktSystem& system) {
  std::unique_ptr<KktBackend> backend = choose_backend(system);
  if (!backend) throw InputError("Options::make_backend returned no back end");
  backend->analyse(system);
  return backend;
}

}  // namespace powereq::qp
