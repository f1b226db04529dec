#include "sparse/sparse_backend.hpp"

#include <numeric>

#include "common/memory.hpp"
#include "support/footprint.hpp"

namespace powereq::qp {

std::unique_ptr<SparseLdl> order_whole_system(const KktSystem& system) {
  std::vector<int> unknowns(unknown_count(system)), workspace(unknowns.size(), -1);
  std::iota(unknowns.begin(), unknowns.end(), 0);
  return std::make_unique<SparseLdl>(system, std::move(unknowns), 0, workspace);
}

void SparseBackend::analyse(const KktSystem& system) {
  if (!ldl_) ldl_ = order_whole_system(system);
  require_memory(bytes_outside_backend(system.problem, system.options) + ldl_->bytes(),
                 system.options.memory_limit);
}

}  // namespace powereq::qp
