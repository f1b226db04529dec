// The plants file of a calibration: what the user knows of each plant, and what is only passed on.
#pragma once

#include "powereq/history.hpp"

namespace powereq::estimation {

/// The plants, with the assumptions applied and as yet no series, and their details.
LoadedFleet read_known_plants(const FleetSources& sources);

}  // namespace powereq::estimation
