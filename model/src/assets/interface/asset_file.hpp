// Reads the files that a list of `Fields` describes.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "assets/interface/fields.hpp"
#include "sources/sources.hpp"

namespace powereq::input {

/// The table with a row for each asset, after the key's `columns` and `fuels` have renamed things.
class AssetFile {
 public:
  template <class Asset>
  AssetFile(const Node& key, const Fields<Asset>& fields, Sources& sources)
      : AssetFile(key, fields.noun, headers_of(fields), fields.other_columns, sources) {}

  const Table& table() const { return table_; }
  /// Without those that repeat another exactly.
  const std::vector<int>& rows() const { return rows_; }

  /// Warns of misspelt columns and repeated rows, and refuses a file that lacks a required column,
  /// or one of `also_required`.
  void check_layout(const std::vector<std::string>& also_required = {});

  /// Never empty.
  std::string text(int row, const std::string& header) const;
  /// The position in `index` of the cell's name.
  int lookup(int row, const std::string& header, const NameIndex& index) const;
  /// The producer's name as the scenario spells it. With one producer the cell may hold anything.
  std::string owner(int row) const;

  /// Fills the fields that are `plain`.
  template <class Asset>
  void read_numbers(int row, const Fields<Asset>& fields, Asset& asset) {
    for (const Field<Asset>& field : fields.columns) {
      if (!field.plain) continue;
      if (const auto* member = std::get_if<double Asset::*>(&field.member)) {
        asset.** member = field.required ? table_.number(row, table_.column(field.name))
                                         : number_or(row, field.name, asset.**member);
      } else if (const auto* unset = std::get_if<std::optional<double> Asset::*>(&field.member)) {
        asset.** unset = optional_number(row, field.name);
      }
    }
  }

  /// Refuses a name that an earlier row has, and has later messages about it point to this row.
  void register_name(int row, const std::string& name);
  void warn_of_empty_cells() const;

 private:
  struct Header {
    std::string name;
    bool required;
    std::vector<std::string> other_names;
    std::vector<std::string> usual_headers;
  };
  struct EmptyCells {
    double taken_as = 0;
    std::vector<int> rows;
  };

  template <class Asset>
  static std::vector<Header> headers_of(const Fields<Asset>& fields) {
    std::vector<Header> headers;
    for (const auto& field : fields.columns) {
      headers.push_back({field.name, field.required, field.other_names, field.usual_headers});
    }
    return headers;
  }

  AssetFile(const Node& key, std::string noun, std::vector<Header> headers,
            const std::vector<std::string>& other_columns, Sources& sources);
  std::optional<std::string> meant_column(const std::string& header) const;
  std::string likely_header(const std::string& name) const;
  void require_columns(std::vector<std::string> names) const;
  std::optional<double> optional_number(int row, const std::string& header) const;
  double number_or(int row, const std::string& header, double fallback);

  std::string noun_;
  std::vector<Header> headers_;
  Sources& sources_;
  Table table_;
  std::vector<int> rows_;
  NameIndex producers_;
  std::unordered_map<std::string, int> row_of_name_;
  std::map<int, EmptyCells> empty_cells_;  ///< By column.
};

struct SeriesRule {
  std::string noun;
  std::string name;
  checks::Interval range;
  std::string range_in_words;
};

/// [asset][period], with an empty row for an asset that the file has no column for.
std::vector<std::vector<double>> read_asset_series(const Node& key, const SeriesRule& rule,
                                                   std::vector<std::string> names,
                                                   Sources& sources);

/// Reads every one of the `series` that `fleet` names a file for.
template <class Asset>
void read_asset_series(const Node& fleet, const Fields<Asset>& fields, std::vector<Asset>& assets,
                       Sources& sources) {
  for (const SeriesField<Asset>& field : fields.series) {
    const Node* key = fleet.find(field.name);
    if (key == nullptr) continue;
    auto rows =
        read_asset_series(*key, {fields.noun, field.name, field.range, field.range_in_words},
                          checks::names_of(assets), sources);
    for (int r = 0; r < assets.size(); ++r) assets[r].*field.member = std::move(rows[r]);
  }
}

}  // namespace powereq::input
