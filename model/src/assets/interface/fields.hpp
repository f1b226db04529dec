// A kind of asset lists its columns once, as `Field`s. Reading, writing, validating, pickling, the
// Python frames and the manual's table all follow from that list.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "base/names.hpp"
#include "market/checks.hpp"
#include "market/terms.hpp"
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
  /// The unit of its numbers, for tables/units.hpp, with "currency" for the scenario's.
  std::string measure;
  /// The field of which a table may give it as a share, or for the whole of which it may give it.
  std::string relative_to;
  /// A regular expression for the headers that can mean nothing else: in small letters, without
  /// spaces, punctuation or unit. Those that end in a colon do so only if they have a unit.
  std::string synonyms;
  /// One to seek in other headers, where `_` surrounds each word. Messages offer such a column.
  std::string hint;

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
  std::string measure;  ///< As that of a `Field`.
};

template <class Asset>
struct Fields {
  std::string key;   ///< Under `[fleet]`, of the table with a row for each asset.
  std::string noun;  ///< What messages call one asset.
  std::vector<Field<Asset>> columns;
  std::vector<SeriesField<Asset>> series;
  /// Columns that are no field, but that the kind's own code may work one out from.
  std::vector<Field<Asset>> other_columns;
  bool required = false;  ///< Every scenario has the table, even if it has no rows.

  std::vector<std::string> keys() const {
    std::vector<std::string> all = {key};
    for (const auto& field : series) all.push_back(field.name);
    return all;
  }

  const Field<Asset>& column(const std::string& name) const {
    return *std::ranges::find(columns, name, &Field<Asset>::name);
  }

  /// What a message about one of its fields starts with.
  std::string place_of(const Asset& asset) const {
    return noun + " " + input::quote(asset.name) + ", ";
  }

  /// Throws InputError for an unknown owner, or a number outside its range.
  void validate(const Market& market, const Asset& asset) const {
    const std::string place = place_of(asset);
    checks::owner(asset.owner, checks::names_of(market.producers), place + "owner");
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
    if (assets.empty() && !required) return {};
    std::vector<FleetTable> all = {{key}};
    for (const auto& field : columns) {
      const bool is_label = field.name == "zone" || field.name == "profile";
      if (!is_label || has_text(field, assets)) all[0].columns.push_back(cells(field, assets));
    }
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
  static bool has_text(const Field<Asset>& field, const std::vector<Asset>& assets) {
    const auto text = std::get<std::string Asset::*>(field.member);
    return !std::ranges::all_of(assets, &std::string::empty, text);
  }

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

// The fields that every kind has.

template <class Asset>
Field<Asset> name_field(const std::string& other_nouns) {
  return {.name = "name",
          .member = &Asset::name,
          .meaning = "distinct among all assets, whatever the case",
          .required = true,
          .synonyms = "(unit|asset|" + other_nouns + ")(name|id)?|id",
          .hint = "_name_"};
}

template <class Asset>
Field<Asset> owner_field() {
  return {.name = "owner",
          .member = &Asset::owner,
          .meaning = "one of the producers",
          .if_absent = "required with several producers",
          .synonyms = "company|producer",
          .hint = "operator"};
}

template <class Asset>
Field<Asset> zone_field() {
  return {.name = "zone",
          .member = &Asset::zone,
          .meaning = "one of the zones",
          .if_absent = "required with zones",
          .synonyms = "(bidding|price)(zone|area)|bus|area|region|country"};
}

template <class Asset>
Field<Asset> profile_field() {
  return {.name = "profile",
          .member = &Asset::profile,
          .meaning = "its column in a file of series that has none of its own name",
          .if_absent = "none"};
}

template <class Asset>
Field<Asset> availability_field() {
  return {.name = "availability",
          .member = &Asset::constant_availability,
          .meaning = "the share of its power that can be used",
          .range = checks::fraction,
          .measure = "fraction",
          .synonyms = "avail(ability)?(factor)?",
          .hint = "avail|_p_max_pu_"};
}

template <class Asset>
Field<Asset> variable_cost_field(std::string meaning, const std::string& more_synonyms = "") {
  return {.name = "variable_cost",
          .member = &Asset::variable_cost,
          .meaning = std::move(meaning),
          .unit = "per MWh",
          .measure = "currency/MWh",
          .synonyms = "(vom|var(iable)?(om|oandm|opex)?|omvariable)(costs?)?" + more_synonyms,
          .hint = "marginal|_s?r?mc_|_var|_v?o_?m_"};
}

template <class Asset>
SeriesField<Asset> availability_series() {
  return {"availability", &Asset::availability, checks::fraction, "a fraction from 0 to 1",
          "fraction"};
}

template <class Asset>
SeriesField<Asset> variable_cost_series() {
  return {"variable_cost", &Asset::variable_cost_by_period, checks::any_number, "a cost per MWh",
          "currency/MWh"};
}

}  // namespace powereq
