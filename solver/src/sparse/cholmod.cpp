#include "sparse/cholmod.hpp"

#include <algorithm>
#include <new>
#include <stdexcept>

namespace powereq::qp {

SparseMatrix upper_pattern(const KktSystem& system, std::span<const int> unknowns,
                           std::vector<int>& position) {
  const int size = static_cast<int>(unknowns.size());
  for (int j = 0; j < size; ++j) position[unknowns[j]] = j;
  SparseMatrix upper{size, size};
  std::vector<int>& rows = upper.indices;
  for (int j = 0; j < size; ++j) {
    for_entries(system, unknowns[j], [&](int other, EntryValue) {
      if (position[other] >= 0 && position[other] < j) rows.push_back(position[other]);
    });
    rows.push_back(j);
    const auto first = rows.begin() + upper.starts.back();
    if (!std::is_sorted(first, rows.end())) std::sort(first, rows.end());
    rows.erase(std::unique(first, rows.end()), rows.end());
    upper.starts.push_back(static_cast<int>(rows.size()));
  }
  for (const int unknown : unknowns) position[unknown] = -1;
  return upper;
}

std::vector<int> minimum_degree_by_group(const SparseMatrix& upper, std::vector<int>& group) {
  Cholmod cholmod;
  std::vector<int> order(upper.cols);
  cholmod_sparse matrix = Cholmod::view(upper);
  cholmod_camd(&matrix, nullptr, 0, group.data(), order.data(), &cholmod.common);
  cholmod.check();
  return order;
}

Cholmod::Cholmod() {
  cholmod_start(&common);
  common.print = 0;
  common.supernodal = CHOLMOD_SIMPLICIAL;
}

Cholmod::~Cholmod() {
  cholmod_free_factor(&factor, &common);
  cholmod_finish(&common);
}

cholmod_sparse Cholmod::view(const SparseMatrix& upper) {
  cholmod_sparse view{};
  view.nrow = view.ncol = upper.cols;
  view.nzmax = upper.indices.size();
  view.p = const_cast<int*>(upper.starts.data());
  view.i = const_cast<int*>(upper.indices.data());
  view.x = const_cast<double*>(upper.values.data());
  view.stype = 1;
  view.itype = CHOLMOD_INT;
  view.xtype = upper.values.empty() ? CHOLMOD_PATTERN : CHOLMOD_REAL;
  view.dtype = CHOLMOD_DOUBLE;
  view.sorted = view.packed = 1;
  return view;
}

void Cholmod::analyse(const SparseMatrix& upper, int* order) {
  // Left to choose, CHOLMOD would go on to METIS; see separator.hpp.
  common.nmethods = 1;
  common.method[0].ordering = order ? CHOLMOD_GIVEN : CHOLMOD_AMD;
  cholmod_sparse matrix = view(upper);
  cholmod_free_factor(&factor, &common);
  factor = cholmod_analyze_p(&matrix, order, nullptr, 0, &common);
  check();
}

void Cholmod::check() const {
  if (common.status == CHOLMOD_OUT_OF_MEMORY) throw std::bad_alloc();
  if (common.status == CHOLMOD_TOO_LARGE) {
    throw InputError("the sparse factor would have more than 2^31 entries");
  }
  if (common.status < CHOLMOD_OK) throw std::logic_error("CHOLMOD rejected its input");
}

}  // namespace powereq::qp
