#include "report/remarks.hpp"

#include <algorithm>

#include "common/files/without_folders.hpp"

namespace powereq::report {

std::vector<std::string> recorded_warnings(const Market& market,
                                           const std::vector<std::string>& later) {
  std::vector<std::string> all;
  for (const auto* warnings : {&market.warnings, &later}) {
    for (std::string& warning : without_folders(*warnings)) {
      if (std::ranges::count(all, warning) == 0) all.push_back(std::move(warning));
    }
  }
  return all;
}

void add_origins(Page& page, const Market& market, const std::vector<std::string>& later) {
  for (const std::string& setting : without_folders(market.settings))
    page.add_notice(Tone::neutral, "Set", setting);
  for (const std::string& omission : market.omissions)
    page.add_notice(Tone::bad, "Left out", omission);
  for (const std::string& warning : recorded_warnings(market, later))
    page.add_notice(Tone::bad, "Warning", warning);
}

}  // namespace powereq::report
