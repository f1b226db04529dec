// The tuning numbers of the dense kernels and the threads. They are apart from those of the back
// ends, in solver/src/tuning/factorisation.hpp, only because the model runs this code too.
//
// They decide speed, and at most the rounding. Sizes suit a first-level cache of 32 kB and a
// second-level cache of 1 MB.
#pragma once

#include <chrono>
#include <cstddef>

namespace powereq::kernel_tuning {

// Threads

/// A fork costs about as much as a pass over so many elements, so no thread is given fewer.
inline constexpr int elements_per_thread = 4096;

/// A waiting thread spins for so long before it sleeps. Most gaps between an iteration's loops are
/// shorter, and waking a sleeper takes longer than many a loop.
inline constexpr std::chrono::microseconds spin_time{300};

/// It yields after so many looks, in case the thread that it waits for needs its core.
inline constexpr int spins_between_yields = 16;

// Pivots

/// The share of its terms that is added to every pivot: a few roundings.
inline constexpr double pivot_margin = 1e-15;

/// A pivot that still has the wrong sign is reflected, with the first share added so that its noise
/// is not magnified. Past the second share the matrix itself is at fault, which is a breakdown.
inline constexpr double mended_pivot_margin = 1e-13, largest_mended_pivot = 1e-8;

// Factoring a front

/// Columns in a panel. One strip of them, 16 kB, stays in the first-level cache.
inline constexpr int panel_columns = 256;

/// One thread factors the square at the top of a panel, so several threads want narrower panels.
inline constexpr int threaded_panel_columns = 128;

/// Rows in one task. Their part of a panel, 200 kB, stays in the second-level cache. It is a whole
/// number of tiles at every vector width.
inline constexpr int rows_per_task = 96;

/// A tile that sums so many columns runs long enough to fetch its own entries meanwhile.
inline constexpr int depth_worth_prefetching = 32;

/// Columns a multiple of so many doubles apart would compete for a few cache sets.
inline constexpr int conflicting_stride = 64;

// Solving with a front

/// Strips that are read side by side, since one stream does not use all of the memory's bandwidth.
inline constexpr int strips_at_once = 4;

/// How many columns ahead a strip is prefetched: 1 kB, which covers the latency of memory.
inline constexpr int prefetch_columns = 16;

/// Columns in a panel of a threaded solve. Narrower panels fork more often, and wider ones leave a
/// larger triangle to one thread.
inline constexpr int solve_panel_columns = 192;

/// So many entries of a factor take as long as one element of a pass over vectors.
inline constexpr int factor_entries_per_element = 2;

// Symmetric matrices

/// Columns that a product takes in one pass: as many sums as the registers hold.
inline constexpr int product_columns = 8;

/// Each thread gets at least so many columns of a matrix, as it must also sum a vector of its own.
inline constexpr int symmetric_columns_per_thread = 128;

/// So many entries of a small matrix, which is in cache, take as long as one element of a pass.
inline constexpr int cached_entries_per_element = 8;

/// Columns that are mirrored together, so that each row written fills a cache line.
inline constexpr int mirror_columns = 8;

/// Rows in one tile of a walk that reads entries and their mirrors: a cache line for each.
inline constexpr std::size_t walk_rows = 32;

}  // namespace powereq::kernel_tuning
