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

/// Consecutive commodities.
struct CommodityRange {
  int begin = 0;
  int end = 0;

  int size() const { return end - begin; }
  bool contains(int commodity) const { return commodity >= begin && commodity < end; }
};

/// The market's own, or else the default.
CarbonBalance carbon_balance(const Market& market);

/// In the order of `powereq::commodities`. Those that clear come first, so the power of a zone has
/// that zone's index. The market must outlive this.
class Commodities {
 public:
  explicit Commodities(const Market& market);

  int size() const { return static_cast<int>(all_.size()); }
  const Commodity& operator[](int commodity) const { return all_[commodity]; }

  int zones() const { return zones_; }
  /// `fuel` is an index into `Market::fuels`. -1 for one that is not traded.
  int fuel(int fuel) const { return fuels_[fuel]; }
  int carbon() const { return size() - 1; }

  /// Players are producers, then consumers.
  CommodityRange traded_by(int player) const;
  /// The rows of a player's `positions`, which are zero where it does not trade.
  int rows_of(int player) const { return player < market_.producers.size() ? size() : zones_; }

 private:
  const Market& market_;
  std::vector<Commodity> all_;
  std::vector<int> fuels_;
  int zones_;
};

}  // namespace powereq
