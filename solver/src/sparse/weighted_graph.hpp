// The graphs of a multilevel search, in which a vertex or an edge stands for several finer ones.
#pragma once

#include <random>
#include <span>
#include <vector>

#include "powereq/qp/problem.hpp"

namespace powereq::qp {

struct WeightedGraph {
  struct Edge {
    int to;
    int weight;
  };

  std::vector<int> weights;
  std::vector<int> starts = {0};
  std::vector<Edge> edges;  ///< Each is listed at both its ends.

  int size() const { return static_cast<int>(weights.size()); }
  std::span<const Edge> edges_of(int vertex) const {
    return {edges.data() + starts[vertex], edges.data() + starts[vertex + 1]};
  }
  /// Ends the vertex whose edges were just added.
  void end_vertex(int weight) {
    weights.push_back(weight);
    starts.push_back(static_cast<int>(edges.size()));
  }
};

/// Of a symmetric matrix, given by its upper triangle.
WeightedGraph graph_of(const SparseMatrix& upper);

/// The graph on some of the vertices, numbered in the order given.
WeightedGraph subgraph(const WeightedGraph& graph, std::span<const int> vertices);

struct Coarsening {
  WeightedGraph graph;
  std::vector<int> of_fine;  ///< The vertex that each finer one went into.
};

/// Merges pairs of vertices along heavy edges, but none into a weight above `heaviest`.
Coarsening coarsen(const WeightedGraph& fine, int heaviest, std::minstd_rand& random);

}  // namespace powereq::qp
