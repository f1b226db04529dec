// Labels for a problem that came with none, if it is made of chains over time. Start here to read
// this folder.
//
// Each branch of the timeline is cut into windows, each below the one before it, with the chains
// below the last. That is the tree of the example in schur/schur_backend.hpp. Any other unknown
// goes in the window of its time, or if it has none in the highest window that it touches. One
// that touches nothing lower goes in a leaf beside the next window, to be ordered for fill.
//
// The labels are valid whatever the times are, so a wrong guess can cost only speed.
#pragma once

#include <optional>

#include "powereq/qp/kkt.hpp"

namespace powereq::qp {

/// Nothing if there are too few chains, or if the windows' fronts would be large.
std::optional<Blocks> find_blocks(const KktSystem& system);

}  // namespace powereq::qp
