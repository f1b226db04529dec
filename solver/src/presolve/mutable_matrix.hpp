// A sparse matrix that can lose and gain entries. Columns and rows are both "lines", numbered like
// the unknowns: the columns first. Each line is contiguous, as it is read far more than changed.
#pragma once

#include <span>
#include <vector>

#include "powereq/qp/problem.hpp"

namespace powereq::qp::presolve {

struct Entry {
  int index = 0;  ///< The line that crosses here.
  double value = 0;
};

class MutableMatrix {
 public:
  /// Leaves out entries that are zero.
  explicit MutableMatrix(const SparseMatrix& matrix);

  /// Its entries come in no order. It must not be read while the matrix changes.
  std::span<const Entry> line(int k) const {
    return {entries_.data() + lines_[k].start, static_cast<std::size_t>(length(k))};
  }
  int length(int k) const { return lines_[k].length; }
  /// The entry where two lines cross, or zero. It takes the time of the shorter.
  double at(int k, int other) const;

  /// Adds to the entry where two lines cross, which goes if it cancels.
  void add(int k, int other, double value);
  /// Empties a line, and returns what it held.
  std::vector<Entry> take(int k);

 private:
  struct Line {
    std::size_t start = 0;
    int length = 0, capacity = 0;
  };

  /// The place in line k of its entry on the other line, or -1.
  int find(int k, int other) const;
  void insert(int k, int other, double value);
  void make_room(int k);
  void erase(int k, int place);

  std::vector<Line> lines_;
  std::vector<Entry> entries_;
  std::vector<int> twins_;  ///< Beside each entry, its place in the line that crosses there.
};

}  // namespace powereq::qp::presolve
