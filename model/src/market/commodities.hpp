// What the players trade. Positions, prices, risk and balances are all indexed by commodity.
#pragma once

#include <string>
#include <vector>

#include "powereq/market.hpp"

namespace powereq {

struct Commodity {
  std::string name;
  std::string tag;  ///< Stands for it in the names of rows and variables, which allow no spaces.
  /// Its expected price. Null if the market finds that price by clearing.
  const PriceCurve* price = nullptr;
  bool by_period = true;  ///< False: a producer balances it once, over the whole horizon.

  /// Only such a commodity has consumers, a spread, an impact and a trade limit.
  bool clears() const { return price == nullptr; }
};

/// In the order of `powereq::commodities`, in which those that clear come first. The market must
/// outlive this.
class Commodities {
 public:
  explicit Commodities(const Market& market);

  int size() const { return static_cast<int>(all_.size()); }
  const Commodity& operator[](int commodity) const { return all_[commodity]; }

  int power() const { return power_; }
  /// `fuel` is an index into `Market::fuels`.
  int fuel(int fuel) const { return first_fuel_ + fuel; }
  int carbon() const { return carbon_; }

  /// How many of the first commodities a player trades. Players are producers, then consumers.
  int traded_by(int player) const { return player < producers_ ? size() : first_fuel_; }

 private:
  int add(Commodity commodity);

  std::vector<Commodity> all_;
  int producers_, power_, first_fuel_, carbon_;
};

}  // namespace powereq
