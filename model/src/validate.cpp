#include "assets/kinds.hpp"
#include "assets/reserve/reserve.hpp"
#include "market/checks.hpp"

namespace powereq {

void validate(const Market& market) {
  const std::vector<Contract> all = contracts(market);
  checks::trade(market, all);
  checks::number(market.ramp_scale, checks::positive, "fleet.ramp_scale");
  std::vector<std::string> names;
  for (const AssetKind* kind : asset_kinds()) {
    kind->validate(market);
    std::ranges::move(kind->names(market), std::back_inserter(names));
  }
  checks::distinct(std::move(names), "fleet");
  reserve::validate(market);
  checks::risk(market, all);
}

}  // namespace powereq
