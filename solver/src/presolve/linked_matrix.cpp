#include "presolve/linked_matrix.hpp"

#include "presolve/interval.hpp"

namespace powereq::qp::presolve {

LinkedMatrix::LinkedMatrix(const SparseMatrix& matrix)
    : heads_(matrix.cols + matrix.rows, none), lengths_(heads_.size()) {
  nodes_.reserve(3 * matrix.values.size());  // With room for what substitutions move.
  for (int j = matrix.cols - 1; j >= 0; --j) {
    for (int k = matrix.starts[j + 1] - 1; k >= matrix.starts[j]; --k) {
      if (matrix.values[k] == 0) continue;
      link(j, matrix.cols + matrix.indices[k], matrix.values[k]);
      link(matrix.cols + matrix.indices[k], j, matrix.values[k]);
    }
  }
}

double LinkedMatrix::at(int k, int other) const {
  const int node = find(k, other);
  return node == none ? 0 : nodes_[node].value;
}

void LinkedMatrix::add(int k, int other, double value) {
  const int node = find(k, other);
  if (node == none) {
    if (value == 0) return;
    link(k, other, value);
    link(other, k, value);
    return;
  }
  nodes_[node].value = nodes_[node ^ 1].value = clean_sum(nodes_[node].value, value);
  if (nodes_[node].value != 0) return;
  unlink(node);
  unlink(node ^ 1);
}

std::vector<Entry> LinkedMatrix::take(int k) {
  std::vector<Entry> entries;
  entries.reserve(lengths_[k]);
  for (int node = heads_[k]; node != none; node = nodes_[node].next) {
    entries.push_back({nodes_[node].index, nodes_[node].value});
    unlink(node ^ 1);
  }
  heads_[k] = none;
  lengths_[k] = 0;
  return entries;
}

int LinkedMatrix::find(int k, int other) const {
  if (lengths_[other] < lengths_[k]) std::swap(k, other);
  int node = heads_[k];
  while (node != none && nodes_[node].index != other) node = nodes_[node].next;
  return node;
}

void LinkedMatrix::link(int k, int other, double value) {
  const int node = static_cast<int>(nodes_.size());
  nodes_.push_back({value, other, heads_[k], none});
  if (heads_[k] != none) nodes_[heads_[k]].previous = node;
  heads_[k] = node;
  ++lengths_[k];
}

void LinkedMatrix::unlink(int node) {
  const int owner = nodes_[node ^ 1].index;
  const int next = nodes_[node].next, previous = nodes_[node].previous;
  (previous == none ? heads_[owner] : nodes_[previous].next) = next;
  if (next != none) nodes_[next].previous = previous;
  --lengths_[owner];
}

}  // namespace powereq::qp::presolve
