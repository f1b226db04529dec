// What the two users of CHOLMOD share. No other folder knows it.
#pragma once

#include <cholmod.h>

#include <vector>

#include "support/kkt_graph.hpp"

namespace powereq::qp {

/// The upper triangle of the KKT matrix on some of its unknowns, with the whole diagonal.
/// `position` is workspace with an entry of -1 for each unknown, and is left so. The values are
/// left empty.
SparseMatrix upper_pattern(const KktSystem& system, std::span<const int> unknowns,
                           std::vector<int>& position);

/// An order by minimum degree in which the groups, numbered from 0, follow one another.
std::vector<int> minimum_degree_by_group(const SparseMatrix& upper, std::vector<int>& group);

/// CHOLMOD's workspace, and a simplicial factor.
class Cholmod {
 public:
  Cholmod();
  ~Cholmod();
  Cholmod(const Cholmod&) = delete;
  Cholmod& operator=(const Cholmod&) = delete;

  /// Of a pattern, if `upper` has no values.
  static cholmod_sparse view(const SparseMatrix& upper);

  /// In the order given, or else by minimum degree.
  void analyse(const SparseMatrix& upper, int* order = nullptr);
  /// CHOLMOD's return values do not tell everything; its status does.
  void check() const;

  cholmod_common common;
  cholmod_factor* factor = nullptr;
};

}  // namespace powereq::qp
