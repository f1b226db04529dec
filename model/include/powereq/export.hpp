// A market's quadratic programme, for another solver or for study.
#pragma once

#include <vector>

#include "powereq/market.hpp"
#include "powereq/qp/files.hpp"

namespace powereq {

struct ExportedProgramme {
  /// In well-scaled units, so `equilibrate` may be off, and with the blocks that `solve` uses.
  qp::NamedProblem named;
  double objective_scale = 1;  ///< The programme's objective times this is in currency.
  std::vector<int>
      player_of_variable;  ///< Producers and then consumers, from 0; -1 for the grid operator.
};

/// The programme that `solve` solves. Throws InputError unless the market is well formed.
ExportedProgramme export_programme(const Market& market);

}  // namespace powereq
