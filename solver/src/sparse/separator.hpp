// A small set of vertices that cuts a graph in two, by the multilevel method: it is found on a
// coarse copy of the graph, and improved on each finer one.
//
// METIS does the same, but it replaces the process's signal handlers, reseeds `rand`, and raises a
// signal when memory runs out.
#pragma once

#include <cstdint>
#include <vector>

#include "sparse/weighted_graph.hpp"

namespace powereq::qp {

/// Where a vertex lies: on side 0, on side 1, or in the separator.
using Side = std::uint8_t;
inline constexpr Side in_separator = 2;

/// No edge joins the two sides. The same graph always gives the same answer.
std::vector<Side> find_separator(const WeightedGraph& graph);

}  // namespace powereq::qp
