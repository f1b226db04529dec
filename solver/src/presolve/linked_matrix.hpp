// A sparse matrix that can lose and gain entries. Columns and rows are both "lines", numbered like
// the unknowns: the columns first.
#pragma once

#include <vector>

#include "powereq/qp/problem.hpp"

namespace powereq::qp::presolve {

struct Entry {
  int index = 0;  ///< The line that crosses here.
  double value = 0;
};

class LinkedMatrix {
  static constexpr int none = -1;
  /// An entry is the nodes 2e and 2e + 1, one in each of its lines.
  struct Node {
    double value;
    int index, next, previous;
  };

 public:
  /// Its entries come in no order. It must not be read while the matrix changes.
  struct Line {
    const Node* nodes;
    int at;

    Line begin() const { return *this; }
    Line end() const { return {nodes, none}; }
    bool operator==(const Line&) const = default;
    void operator++() { at = nodes[at].next; }
    Entry operator*() const { return {nodes[at].index, nodes[at].value}; }
  };

  /// Leaves out entries that are zero.
  explicit LinkedMatrix(const SparseMatrix& matrix);

  Line line(int k) const { return {nodes_.data(), heads_[k]}; }
  int length(int k) const { return lengths_[k]; }
  /// The entry where two lines cross, or zero. It takes the time of the shorter.
  double at(int k, int other) const;

  /// Adds to the entry where two lines cross, which goes if it cancels.
  void add(int k, int other, double value);
  /// Empties a line, and returns what it held.
  std::vector<Entry> take(int k);

 private:
  int find(int k, int other) const;
  void link(int k, int other, double value);
  void unlink(int node);

  std::vector<Node> nodes_;
  std::vector<int> heads_, lengths_;
};

}  // namespace powereq::qp::presolve
