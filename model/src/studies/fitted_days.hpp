// The national experiment's days in a fitted model, beside the paper's model.
#pragma once

#include "report/page.hpp"
#include "studies/claims.hpp"

namespace powereq::studies {

struct FittedDays {
  /// Throws InputError, naming `file`, unless the horizon of `fitted` holds that of `national`.
  FittedDays(const Market& fitted, const Market& national, const std::string& file);

  Run run;   ///< To be solved, over the whole horizon, so that it is what `solve` gives.
  int lead;  ///< Its periods before the national ones.
};

/// `national` is the paper's model. Adds nothing but a notice unless both were solved.
void add_fitted_days(report::Page& page, const Run& national, const FittedDays& fitted);

}  // namespace powereq::studies
