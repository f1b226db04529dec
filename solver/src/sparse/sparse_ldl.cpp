#include "sparse/sparse_ldl.hpp"

#include <cholmod.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <new>
#include <stdexcept>

#include "common/memory.hpp"
#include "tuning/factorisation.hpp"

namespace powereq::qp {
namespace {

/// METIS, which CHOLMOD calls on heavy fill, keeps its random state in a global.
std::mutex ordering_mutex;

cholmod_sparse view_upper(const SparseMatrix& matrix) {
  cholmod_sparse view{};
  view.nrow = view.ncol = matrix.cols;
  view.nzmax = matrix.values.size();
  view.p = const_cast<int*>(matrix.starts.data());
  view.i = const_cast<int*>(matrix.indices.data());
  view.x = const_cast<double*>(matrix.values.data());
  view.stype = 1;
  view.itype = CHOLMOD_INT;
  view.xtype = CHOLMOD_REAL;
  view.dtype = CHOLMOD_DOUBLE;
  view.sorted = view.packed = 1;
  return view;
}

}  // namespace

struct SparseLdl::Cholmod {
  Cholmod() {
    cholmod_start(&common);
    common.print = 0;
    common.supernodal = CHOLMOD_SIMPLICIAL;
  }
  ~Cholmod() {
    for (cholmod_dense** dense : {&solution, &work, &more_work}) cholmod_free_dense(dense, &common);
    cholmod_free_factor(&factor, &common);
    cholmod_finish(&common);
  }
  Cholmod(const Cholmod&) = delete;
  Cholmod& operator=(const Cholmod&) = delete;

  /// CHOLMOD's return values do not tell everything; its status does.
  void check() const {
    if (common.status == CHOLMOD_OUT_OF_MEMORY) throw std::bad_alloc();
    if (common.status == CHOLMOD_TOO_LARGE) {
      throw InputError("the sparse factor would have more than 2^31 entries");
    }
    if (common.status < CHOLMOD_OK) throw std::logic_error("CHOLMOD rejected its input");
  }

  /// With no `order`, CHOLMOD chooses between minimum degree and nested dissection.
  void analyse(cholmod_sparse matrix, int* order) {
    const std::lock_guard lock(ordering_mutex);
    if (order) {
      common.nmethods = 1;
      common.method[0].ordering = CHOLMOD_GIVEN;
    }
    factor = cholmod_analyze_p(&matrix, order, nullptr, 0, &common);
    check();
  }

  cholmod_common common;
  cholmod_factor* factor = nullptr;
  cholmod_dense *solution = nullptr, *work = nullptr, *more_work = nullptr;
};

SparseLdl::SparseLdl(const KktSystem& system, std::vector<int> unknowns, int trailing,
                     std::vector<int>& position)
    : variables_(variable_count(system.problem)),
      unknowns_(std::move(unknowns)),
      trailing_(trailing),
      cholmod_(std::make_unique<Cholmod>()) {
  if (unknowns_.empty()) return;
  collect_entries(system, position);
  cholmod_sparse matrix = view_upper(upper_);
  std::vector<int> order;
  if (trailing > 0) {
    std::vector<int> group(unknowns_.size());
    std::fill(group.end() - trailing, group.end(), 1);
    order.resize(unknowns_.size());
    cholmod_camd(&matrix, nullptr, 0, group.data(), order.data(), &cholmod_->common);
    cholmod_->check();
  }
  cholmod_->analyse(matrix, trailing > 0 ? order.data() : nullptr);
  flops_ = cholmod_->common.fl;
  factor_entries_ = cholmod_->common.lnz;
}

SparseLdl::~SparseLdl() = default;

void SparseLdl::collect_entries(const KktSystem& system, std::vector<int>& position) {
  const int size = static_cast<int>(unknowns_.size());
  for (int j = 0; j < size; ++j) position[unknowns_[j]] = j;
  upper_.rows = upper_.cols = size;
  std::vector<std::pair<int, EntryValue>> column;
  for (int j = 0; j < size; ++j) {
    column.clear();
    for_entries(system, unknowns_[j], [&](int other, EntryValue value) {
      if (position[other] >= 0 && position[other] <= j) column.emplace_back(position[other], value);
    });
    std::sort(column.begin(), column.end(), [](auto& a, auto& b) { return a.first < b.first; });
    int previous = -1;
    for (const auto& [row, value] : column) {
      if (row != previous) upper_.indices.push_back(previous = row);
      entries_.push_back({static_cast<int>(upper_.indices.size()) - 1, value});
    }
    if (previous != j) upper_.indices.push_back(j);
    upper_.starts.push_back(static_cast<int>(upper_.indices.size()));
  }
  upper_.values.resize(upper_.indices.size());
  for (int unknown : unknowns_) position[unknown] = -1;
}

bool SparseLdl::has_heavy_fill() const {
  return flops_ > tuning::heavy_fill_flops_per_entry * factor_entries_;
}

Supernodes SparseLdl::supernodes() const {
  const cholmod_factor& factor = *cholmod_->factor;
  return find_supernodes(upper_, {static_cast<const int*>(factor.Perm), factor.n},
                         {static_cast<const int*>(factor.ColCount), factor.n}, trailing_);
}

bool SparseLdl::factor(const double* diagonal) {
  if (unknowns_.empty()) return true;
  const auto sign = [&](int j) { return unknowns_[j] < variables_ ? 1.0 : -1.0; };
  std::fill(upper_.values.begin(), upper_.values.end(), 0);
  for (const Entry& entry : entries_) upper_.values[entry.slot] += entry.value.get();
  for (int j = 0; j < upper_.cols; ++j) {
    upper_.values[upper_.starts[j + 1] - 1] += sign(j) * diagonal[unknowns_[j]];
  }
  cholmod_sparse matrix = view_upper(upper_);
  cholmod_factorize(&matrix, cholmod_->factor, &cholmod_->common);
  cholmod_->check();
  if (cholmod_->common.status == CHOLMOD_NOT_POSDEF) return false;

  // The simplicial LDL' accepts any pivot but zero, so the signs are checked here.
  const cholmod_factor& factor = *cholmod_->factor;
  const int *order = static_cast<int*>(factor.Perm), *starts = static_cast<int*>(factor.p);
  for (int k = 0; k < upper_.cols; ++k) {
    const double pivot = sign(order[k]) * static_cast<double*>(factor.x)[starts[k]];
    if (!(pivot > 0) || std::isinf(pivot)) return false;
  }
  return true;
}

void SparseLdl::solve(double* vector) {
  if (unknowns_.empty()) return;
  const size_t size = unknowns_.size();
  cholmod_dense rhs{size, 1, size, size, vector, nullptr, CHOLMOD_REAL, CHOLMOD_DOUBLE};
  Cholmod& state = *cholmod_;
  cholmod_solve2(CHOLMOD_A, state.factor, &rhs, nullptr, &state.solution, nullptr, &state.work,
                 &state.more_work, &state.common);
  state.check();
  std::copy_n(static_cast<const double*>(state.solution->x), size, vector);
}

}  // namespace powereq::qp
