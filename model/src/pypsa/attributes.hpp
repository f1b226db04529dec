// Names whatever a network sets that the import does not read, so that nothing is lost in silence.
#pragma once

#include <vector>

#include "pypsa/findings.hpp"
#include "pypsa/network.hpp"

namespace powereq::input::pypsa {

/// Every attribute, series and curve of these rows that is not read, not known to be without
/// effect, and not at its default.
void omit_unread_attributes(const Components& components, const std::vector<int>& rows,
                            Findings& findings);

/// Global constraints, and every file that PyPSA is not known to write.
void omit_unread_files(const Network& network, Findings& findings);

}  // namespace powereq::input::pypsa
