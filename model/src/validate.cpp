#include "assets/kinds.hpp"
#include "market/checks.hpp"

namespace powereq {

void validate(const Market& market) {
  const std::vector<Contract> all = contracts(market);
  checks::trade(market, all);
  for (const AssetKind* kind : asset_kinds()) kind->validate(market);
  checks::risk(market, all);
}

}  // namespace powereq
