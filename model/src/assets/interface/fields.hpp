// A kind of asset lists its columns once, as `Field`s. Reading, writing, validating, pickling, the
// Python frames and the manual's table all follow from that list.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "market/checks.hpp"
#include "powereq/fleet.hpp"

namespace powereq {

/// A column of the table with a row for each asset. Its default is that of its member.
template <class Asset>
struct Field {
  std::string name;
  std::variant<std::string Asset::*, double Asset::*, std::optional<double> Asset::*> member;
  std::string meaning;
  std::string unit;
  checks::Interval range;
  /// The field that it may not exceed.
  std::string at_most;
  /// Every row needs a value.
  bool required = false;
  /// What the manual says that a missing column means, where that is more than the default.
  std::string if_absent;
  /// False if other columns bear on it, so that the kind's own code reads it. That holds for text.
  bool plain = true;
  /// How other models and data sets start its name. Such a column draws a warning.
  std::vector<std::string> other_names;
  /// What data sets call it, folded, the likeliest first. A message offers such a column for it.
  std::vector<std::string> usual_headers;

  bool is_text() const { return std::holds_alternative<std::string Asset::*>(member); }

  /// Unset for text, and for an optional number that has no value.
  std::optional<double> number(const Asset& asset) const {
    if (const auto* value = std::get_if<double Asset::*>(&member)) return asset.**value;
    if (const auto* value = std::get_if<std::optional<double> Asset::*>(&member)) {
      return asset.**value;
    }
    return std::nullopt;
  }
};

/// A file with a row for each time and a column for any of the assets.
template <class Asset>
struct SeriesField {
  std::string name;  ///< Its key under `[fleet]`.
  std::vector<double> Asset::*member;
  checks::Interval range;
  std::string range_in_words;
};

template <class Asset>
struct Fields {
  std::string key;   ///< Under `[fleet]`, of the table with a row for each asset.
  std::string noun;  ///< What messages call one asset.
  std::vector<Field<Asset>> columns;
  std::vector<SeriesField<Asset>> series;
  /// Columns that are no field, but that the kind's own code may work one out from.
  std::vector<std::string> other_columns;

  std::vector<std::string> keys() const {
    std::vector<std::string> all = {key};
    for (const auto& field : series) all.push_back(field.name);
    return all;
  }

  const Field<Asset>& column(const std::string& name) const {
    return *std::ranges::find(columns, name, &Field<Asset>::name);
  }

  /// Throws InputError, which starts with `place`, for a number outside its range.
  void validate(const Market& market, const Asset& asset, const std::string& place) const {
    for (const auto& field : columns) {
      const std::optional<double> value = field.number(asset);
      if (!value) continue;
      checks::number(*value, field.range, place, field.name);
      if (field.at_most.empty()) continue;
      checks::at_most(*value, *column(field.at_most).number(asset), field.at_most, place,
                      field.name);
    }
    for (const auto& field : series) {
      const std::vector<double>& values = asset.*field.member;
      if (!values.empty()) checks::series(market, values, field.range, place + field.name);
    }
  }

  /// A series that no asset has gets no table.
  std::vector<FleetTable> tables(const std::vector<Asset>& assets) const {
    std::vector<FleetTable> all = {{key}};
    for (const auto& field : columns) all[0].columns.push_back(cells(field, assets));
    for (const auto& field : series) {
      FleetTable table{field.name, true};
      for (const Asset& asset : assets) {
        if (!(asset.*field.member).empty())
          table.columns.push_back({asset.name, asset.*field.member});
      }
      if (!table.columns.empty()) all.push_back(std::move(table));
    }
    return all;
  }

 private:
  static FleetColumn cells(const Field<Asset>& field, const std::vector<Asset>& assets) {
    if (const auto* text = std::get_if<std::string Asset::*>(&field.member)) {
      std::vector<std::string> texts;
      for (const Asset& asset : assets) texts.push_back(asset.**text);
      return {field.name, std::move(texts)};
    }
    std::vector<double> numbers;
    for (const Asset& asset : assets) numbers.push_back(field.number(asset).value_or(NAN));
    return {field.name, std::move(numbers)};
  }
};

}  // namespace powereq
