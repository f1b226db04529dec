// What a reader of the results must know of how they came about.
#pragma once

#include <string>
#include <vector>

#include "powereq/market.hpp"
#include "report/page.hpp"

namespace powereq::report {

/// Those of reading the market, and then `later`: each once, and with no absolute path.
std::vector<std::string> recorded_warnings(const Market& market,
                                           const std::vector<std::string>& later = {});

/// The market's settings and omissions, and those warnings.
void add_origins(Page& page, const Market& market, const std::vector<std::string>& later = {});

}  // namespace powereq::report
