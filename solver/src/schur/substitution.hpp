// Adds the part of a child's update that lies on the states of chains to its parent's front (step 4
// of the example in schur_backend.hpp).
//
// With the states first, the child's update is
//
//     [ M   R' ]
//     [ R   U  ].
//
// U is added as any update is. The states are not unknowns of the parent, but equal G u in its
// unknowns u (segment.hpp). So it gains G' M G on u, and R G between u and the rest of the child's
// border. G is dense in a segment's shared columns, and diagonal in its private ones.
#pragma once

#include <span>

#include "schur/segment.hpp"

namespace powereq::qp {

/// A segment whose outgoing states start at `offset` in a child's border.
struct OutgoingStates {
  const Segment* segment;
  int offset;
  std::vector<int> columns;  ///< Where its shared columns are in `ChildLink::shared`.
};

/// How a child's border maps to its parent's front.
struct ChildLink {
  Node* node = nullptr;
  int states = 0;  ///< So many of its border's unknowns, the first, are substituted here.
  std::vector<OutgoingStates> links;
  Runs runs;                ///< Where the rest of its border lies in the front.
  std::vector<int> shared;  ///< Where the shared columns of all its links lie there, ascending.
  Runs shared_runs;         ///< The same.
};

/// Fills in all that concerns shared columns, once the links are known.
void merge_shared_columns(ChildLink& child);
std::size_t substitution_scratch_size(const ChildLink& child);
double substitution_work(const ChildLink& child);
void substitute_states(const ChildLink& child, const FrontMatrix& front, Workspace workspace);

}  // namespace powereq::qp
