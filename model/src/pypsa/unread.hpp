// Names whatever a network sets that the import does not read, so that nothing is lost in silence.
#pragma once

#include <vector>

#include "pypsa/network.hpp"

namespace powereq::input::pypsa {

/// Every attribute, series and curve of these rows that is not understood and not at its default.
void note_unread_attributes(const Components& components, const std::vector<int>& rows,
                            Notes& notes);

/// Every other kind of component, and every file that PyPSA is not known to write.
void note_unread_files(const Network& network, Notes& notes);

}  // namespace powereq::input::pypsa
