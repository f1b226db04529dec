#include "market/commodities.hpp"

namespace powereq {

Commodities::Commodities(const Market& market)
    : producers_(static_cast<int>(market.producers.size())) {
  power_ = add({"power", "power"});
  first_fuel_ = size();
  for (const Fuel& fuel : market.fuels) {
    add({fuel.name, "fuel" + std::to_string(size() - first_fuel_ + 1), &fuel.price});
  }
  carbon_ = add({"carbon", "carbon", &market.carbon_price, false});
}

int Commodities::add(Commodity commodity) {
  all_.push_back(std::move(commodity));
  return size() - 1;
}

std::vector<std::string> commodities(const Market& market) {
  const Commodities all(market);
  std::vector<std::string> names;
  for (int a = 0; a < all.size(); ++a) names.push_back(all[a].name);
  return names;
}

}  // namespace powereq
