// Storage units and stores both become stores.
#pragma once

#include "pypsa/draft.hpp"

namespace powereq::input::pypsa {

void add_stores(const Network& network, Draft& draft);

}  // namespace powereq::input::pypsa
