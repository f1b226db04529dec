// The reductions. A rule that meets a contradiction, or a direction of endless descent, leaves it
// in the problem: the method then finds the certificate, as it would any other.
#pragma once

#include "presolve/workspace.hpp"

namespace powereq::qp::presolve {

/// Entries that are only rounding beside the others in their row. Once those others had gone, such
/// an entry would pass for a constraint.
void drop_noise_entries(Workspace& work);
/// Empty, singleton, forcing and redundant rows, and redundant sides.
void reduce_row(Workspace& work, int row);
/// Rows that are redundant within the bounds that short rows imply. Those bounds are not kept, as
/// they would only add barrier terms.
void drop_dominated_rows(Workspace& work);
/// Fixed, empty and slack columns, and those that nothing keeps from their cheaper bound.
void reduce_column(Workspace& work, int j);
/// Columns whose reduced cost has one sign for all multipliers that the singleton columns allow.
void fix_dominated_columns(Workspace& work);

/// Removes one of the two variables of an equality.
void substitute_doubleton(Workspace& work, int row);
/// Removes a variable whose bounds its rows imply, with one of those rows, if that adds no entries.
void substitute_implied_free(Workspace& work, int j);

/// Merges rows that are multiples of each other; and likewise columns, or fixes the dearer.
void reduce_duplicates(Workspace& work);

/// The furthest that a row's terms, less that of variable `without`, can go in direction `sign`.
/// The variables are within their own bounds, or else within `box`.
struct Reach {
  double value = 0;
  double terms = 0;  ///< The largest, which sets the rounding.
};
Reach reach_of_row(const Workspace& work, int row, double sign, int without = -1,
                   std::span<const Interval> box = {});

/// The largest entry of a row, in natural units.
double row_norm(const Workspace& work, int row);

/// The rows that can stop a variable from moving in direction `sign`, counted up to two.
struct Locks {
  int count = 0;
  Entry first;
};
Locks locks_of_column(const Workspace& work, int j, double sign);

}  // namespace powereq::qp::presolve
