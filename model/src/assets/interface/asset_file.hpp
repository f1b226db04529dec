// Reads the file with a row for each asset that a list of `Fields` describes.
#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "assets/interface/roster.hpp"

namespace powereq::input {

/// The table, after the key's `columns` and `fuels` have renamed things.
class AssetFile {
 public:
  template <class Asset>
  AssetFile(const Node& key, const Fields<Asset>& fields, Sources& sources)
      : AssetFile(key, fields.noun, headers_of(fields), fields.other_columns, sources) {}

  const Table& table() const { return table_; }

  /// Warns of misspelt columns and repeated rows, and refuses a file that lacks a required column,
  /// or one of `also_required`. Those in `excused` have another source, for some rows at least.
  void check_layout(const std::vector<std::string>& also_required = {},
                    const std::vector<std::string>& excused = {});

  /// Adds an asset for each row that repeats no other, with its name, and has `fill(row, asset)`
  /// read the rest.
  template <class Asset, class Fill>
  void read_rows(const Fields<Asset>& fields, std::vector<Asset>& assets, Roster& roster,
                 const Fill& fill) {
    assets.reserve(rows_.size());  // The roster points into them.
    for (const int row : rows_) {
      Asset& asset = assets.emplace_back();
      use_defaults(nullptr);
      asset.name = text(row, "name");
      fill(row, asset);
      asset.profile = optional_text(row, "profile");
      register_name(row, asset.name);
      roster.add({noun_, asset.name, asset.profile, table_.place(row)}, fields, asset);
    }
  }

  /// For the rest of this row, a table of values for what it leaves empty. May be null.
  void use_defaults(const Node* defaults) { defaults_ = defaults; }
  /// Whether the row's own cell holds anything.
  bool has_cell(int row, const std::string& header) const;
  std::optional<double> optional_number(int row, const std::string& header) const;
  /// The position in `index` of the cell's name, which is that of a `what`.
  int lookup(int row, const std::string& header, const NameIndex& index,
             const std::string& what) const;
  /// The producer's name as the scenario spells it. With one producer the cell may hold anything.
  std::string owner(int row) const;
  /// Likewise a zone's; empty in a market with none.
  std::string zone(int row, const std::string& header = "zone") const;
  [[noreturn]] void refuse_missing(int row, const std::string& header) const;

  /// Fills the fields that are `plain`.
  template <class Asset>
  void read_numbers(int row, const Fields<Asset>& fields, Asset& asset) {
    for (const Field<Asset>& field : fields.columns) {
      if (!field.plain) continue;
      if (const auto* member = std::get_if<double Asset::*>(&field.member)) {
        asset.** member = field.required
                              ? number(row, field.name)
                              : optional_number(row, field.name).value_or(asset.**member);
      } else if (const auto* unset = std::get_if<std::optional<double> Asset::*>(&field.member)) {
        asset.** unset = optional_number(row, field.name);
      }
    }
  }
  double number(int row, const std::string& header) const;

 private:
  struct Header {
    std::string name;
    bool required;
    std::vector<std::string> other_names;
    std::vector<std::string> usual_headers;
  };

  template <class Asset>
  static std::vector<Header> headers_of(const Fields<Asset>& fields) {
    std::vector<Header> headers;
    for (const auto& field : fields.columns) {
      headers.push_back({field.name, field.required, field.other_names, field.usual_headers});
    }
    return headers;
  }

  AssetFile(const Node& key, std::string noun, const std::vector<Header>& headers,
            const std::vector<std::string>& other_columns, Sources& sources);
  std::optional<std::string> meant_column(const std::string& header) const;
  std::string likely_header(const std::string& name) const;
  void require_columns(std::vector<std::string> names) const;
  /// `Table::find`, remembered, as every row asks for every column.
  std::optional<int> column_of(const std::string& header) const;
  const Node* default_for(int row, const std::string& header) const;
  /// Never empty.
  std::string text(int row, const std::string& header) const;
  std::string optional_text(int row, const std::string& header) const;
  /// Refuses a name that an earlier row has, and has later messages about it point to this row.
  void register_name(int row, const std::string& name);

  std::string noun_;
  std::vector<Header> headers_;
  Sources& sources_;
  Table table_;
  mutable std::unordered_map<std::string, std::optional<int>> columns_;
  std::vector<int> rows_;
  NameIndex producers_, zones_;
  const Node* defaults_ = nullptr;
  std::unordered_map<std::string, int> row_of_name_;
};

}  // namespace powereq::input
