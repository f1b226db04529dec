// The parts of `AssetKind` that follow from a kind's `Fields` and its list in the market.
#pragma once

#include "assets/interface/asset_kind.hpp"

namespace powereq {

template <class Asset>
class ListedKind : public AssetKind {
 public:
  ListedKind(const Fields<Asset>& fields, std::vector<Asset> Market::*list)
      : fields_(fields), list_(list) {}

  std::vector<std::string> keys() const final { return fields_.keys(); }
  std::vector<std::string> names(const Market& market) const final {
    return checks::names_of(market.*list_);
  }
  std::vector<FleetTable> tables(const Market& market) const final {
    return fields_.tables(market.*list_);
  }

  void validate(const Market& market) const final {
    validate_fleet_size(std::ssize(market.*list_), market.delivery.periods, fields_.key);
    checks::distinct(names(market), "fleet." + fields_.key);
    for (const Asset& asset : market.*list_) {
      fields_.validate(market, asset);
      validate_rest(market, asset, fields_.place_of(asset));
    }
  }

  void cut(const Market& whole, int first_period, const Resample& resample,
           Market& part) const final {
    for (size_t r = 0; r < (whole.*list_).size(); ++r) {
      Asset& asset = (part.*list_)[r];
      for (const auto& field : fields_.series)
        asset.*field.member = resample((whole.*list_)[r].*field.member);
      if (first_period > 0) forget_start(asset);
    }
  }

  std::vector<int> owners(const Market& market) const final {
    std::vector<int> owners;
    for (const Asset& asset : market.*list_) owners.push_back(producer_index(market, asset.owner));
    return owners;
  }

 private:
  /// What the fields' ranges do not say. A message starts with `place`.
  virtual void validate_rest(const Market& market, const Asset& asset,
                             const std::string& place) const = 0;
  /// Takes away what held only at the start of the whole horizon.
  virtual void forget_start(Asset& /*asset*/) const {}

  const Fields<Asset>& fields_;
  std::vector<Asset> Market::*list_;
};

}  // namespace powereq
