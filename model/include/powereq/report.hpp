// A result for people to read.
#pragma once

#include <string>

#include "powereq/equilibrium.hpp"

namespace powereq {

/// One HTML page that needs no network and no other file. With no equilibrium, it gives the
/// explanation and the solver's convergence.
std::string report_html(const Market& market, const Equilibrium& equilibrium);

/// What `powereq solve` prints: the status and, with a solution, a few small tables.
std::string summary_text(const Market& market, const Equilibrium& equilibrium);

}  // namespace powereq
