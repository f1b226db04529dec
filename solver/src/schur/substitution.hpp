// Adds the part of a child's update that lies on chain states to its parent's front.
//
// The update is [M R'; R *] with the states first. They are G u in the front's unknowns u (see
// segment.hpp), so the front gains G' M G, and R G between u and the rest of the child's border.
#pragma once

#include <span>

#include "schur/segment.hpp"

namespace powereq::qp {

/// A segment whose outgoing states start at `offset` in a child's border.
struct OutgoingStates {
  const Segment* segment;
  int offset;
};

struct ChildLink {
  Node* node = nullptr;
  int states = 0;  ///< So many of its border's unknowns, the first, are substituted here.
  std::vector<OutgoingStates> links;
  Runs runs;  ///< Where the rest of its border lies in the front.
};

std::size_t substitution_scratch_size(const ChildLink& child);
double substitution_work(const ChildLink& child);
void substitute_states(const ChildLink& child, const FrontMatrix& front, double* scratch);

}  // namespace powereq::qp
