#include "sparse/weighted_graph.hpp"

#include <algorithm>
#include <numeric>

#include "support/sparse.hpp"

namespace powereq::qp {
namespace {

/// Those with the fewest neighbours come first, as they have the least choice. Ties are shuffled.
std::vector<int> matching_order(const WeightedGraph& graph, std::minstd_rand& random) {
  const int size = graph.size(), most = 1 + static_cast<int>(graph.edges.size() / size);
  const auto degree = [&](int v) { return std::min(graph.starts[v + 1] - graph.starts[v], most); };
  std::vector<int> shuffled(size), order(size), next(most + 2);
  for (int v = 0; v < size; ++v) {
    shuffled[v] = v;
    std::swap(shuffled[v], shuffled[random() % (v + 1)]);
    ++next[degree(v) + 1];
  }
  std::partial_sum(next.begin(), next.end(), next.begin());
  for (const int v : shuffled) order[next[degree(v)]++] = v;
  return order;
}

/// Each vertex's partner, which is itself if it has none.
std::vector<int> heavy_matching(const WeightedGraph& graph, int heaviest,
                                std::minstd_rand& random) {
  std::vector<int> partner(graph.size(), -1);
  for (const int v : matching_order(graph, random)) {
    if (partner[v] >= 0) continue;
    WeightedGraph::Edge best{v, 0};
    for (const WeightedGraph::Edge edge : graph.edges_of(v)) {
      if (edge.weight > best.weight && partner[edge.to] < 0 &&
          graph.weights[v] + graph.weights[edge.to] <= heaviest)
        best = edge;
    }
    partner[v] = best.to;
    partner[best.to] = v;
  }
  return partner;
}

}  // namespace

WeightedGraph graph_of(const SparseMatrix& upper) {
  const SparseMatrix lower = transposed(upper);
  WeightedGraph graph;
  graph.edges.reserve(2 * upper.indices.size());
  for (int j = 0; j < upper.cols; ++j) {
    for (const SparseMatrix* triangle : {&upper, &lower}) {
      for (const int i : pattern(*triangle, j)) {
        if (i != j) graph.edges.push_back({i, 1});
      }
    }
    graph.end_vertex(1);
  }
  return graph;
}

WeightedGraph subgraph(const WeightedGraph& graph, std::span<const int> vertices) {
  std::vector<int> number(graph.size(), -1);
  for (int k = 0; k < std::ssize(vertices); ++k) number[vertices[k]] = k;
  WeightedGraph part;
  for (const int v : vertices) {
    for (const auto [to, weight] : graph.edges_of(v)) {
      if (number[to] >= 0) part.edges.push_back({number[to], weight});
    }
    part.end_vertex(graph.weights[v]);
  }
  return part;
}

Coarsening coarsen(const WeightedGraph& fine, int heaviest, std::minstd_rand& random) {
  const std::vector<int> partner = heavy_matching(fine, heaviest, random);
  Coarsening result{.of_fine = std::vector<int>(fine.size())};
  int size = 0;
  for (int v = 0; v < fine.size(); ++v) {
    if (partner[v] >= v) result.of_fine[v] = result.of_fine[partner[v]] = size++;
  }
  WeightedGraph& coarse = result.graph;
  coarse.edges.reserve(fine.edges.size());
  std::vector<int> last_edge_to(size, -1);
  for (int v = 0; v < fine.size(); ++v) {
    if (partner[v] < v) continue;
    const int self = coarse.size(), first_edge = coarse.starts.back();
    const auto absorb = [&](int member) {
      for (const auto [neighbour, weight] : fine.edges_of(member)) {
        const int to = result.of_fine[neighbour];
        if (to == self) continue;
        if (last_edge_to[to] >= first_edge) {
          coarse.edges[last_edge_to[to]].weight += weight;
        } else {
          last_edge_to[to] = static_cast<int>(coarse.edges.size());
          coarse.edges.push_back({to, weight});
        }
      }
      return fine.weights[member];
    };
    const int weight = absorb(v);
    coarse.end_vertex(partner[v] == v ? weight : weight + absorb(partner[v]));
  }
  return result;
}

}  // namespace powereq::qp
