// Small synthetic markets with extreme but legal values.
#pragma once

#include "powereq/market.hpp"

namespace powereq::robustness {

enum class MarketKind {
  trade_limit,  ///< A fleet of gigawatts whose players may trade 5 to 300 MW of each contract.
  idle_stores,  ///< Stores that cannot charge, discharge or hold, or must end as full as they can.
  neutral,      ///< No trading costs, and aversions of 1e-13 or less.
  tiny_values,  ///< Availabilities, capacities, costs and losses that are all but zero.
  mixed         ///< Any of those together, and back-stops of enormous size or cost.
};

Market extreme_market(MarketKind kind, unsigned seed);

}  // namespace powereq::robustness
