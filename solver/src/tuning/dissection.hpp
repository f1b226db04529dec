// The search for separators. They change the fill and the time of the analysis, and nothing else.
#pragma once

namespace powereq::qp::tuning {

/// A part with no more vertices is left to minimum degree, which orders small graphs as well.
inline constexpr int largest_undissected_part = 200;
/// Neither side of a separator may hold more than this share of the graph.
inline constexpr double largest_side = 0.6;
/// Coarsening ends at so many vertices, or once a level keeps more than this share of them.
inline constexpr int coarsest_vertices = 100;
inline constexpr double slowest_coarsening = 0.9;
/// Separators that are grown on the coarsest graph, of which the best is kept.
inline constexpr int grown_separators = 4;
/// The top separators make most of the work. So from this size on, a graph is coarsened by this
/// ratio, and the rest of the search is tried so many times.
inline constexpr int fewest_vertices_for_retries = 2000, retry_coarsening = 20, retries = 5;
/// A pass of refinement gives up after so many moves without gain, or so many for each vertex of
/// the separator. Most improvements lie beyond a stretch of moves that lose.
inline constexpr int most_idle_moves = 400, idle_moves_per_vertex = 3;
inline constexpr int most_refinement_passes = 20;

}  // namespace powereq::qp::tuning
