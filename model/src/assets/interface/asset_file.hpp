// Reads the file with a row for each asset that a list of `Fields` describes.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "assets/interface/asset_columns.hpp"
#include "assets/interface/roster.hpp"

namespace powereq::input {

/// Gives a row's values by the names of their fields, and in those fields' units.
class AssetFile {
 public:
  template <class Asset>
  AssetFile(const Node& key, const Fields<Asset>& fields, Sources& sources)
      : AssetFile(key, fields.noun, headings_of(fields), sources) {}
  AssetFile(const AssetFile&) = delete;
  AssetFile& operator=(const AssetFile&) = delete;

  const Table& table() const { return table_; }
  bool has_column(const std::string& name) const { return columns_.find(name) != nullptr; }

  /// Refuses a file that lacks a required column or one of `also_required`, or that has one that
  /// may matter and is not read. Those in `excused` have another source, for some rows at least.
  void check_layout(const std::vector<std::string>& also_required = {},
                    const std::vector<std::string>& excused = {});

  /// Adds an asset for each row, with its name, and has `fill(row, asset)` read the rest.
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
    note_columns();
  }

  /// For the rest of this row, a table of values for what it leaves empty. May be null.
  void use_defaults(const Node* defaults) { defaults_ = defaults; }
  /// Whether the row's own cell holds anything.
  bool has_cell(int row, const std::string& name) const;
  /// A heat rate is turned into the unit of `fuel`.
  std::optional<double> optional_number(int row, const std::string& name,
                                        const Node* fuel = nullptr) const;
  double number(int row, const std::string& name, const Node* fuel = nullptr) const;
  /// The position in `index` of the cell's name, which is that of a `what`.
  int lookup(int row, const std::string& name, const NameIndex& index,
             const std::string& what) const;
  /// The producer's name as the scenario spells it. With one producer the cell may hold anything.
  std::string owner(int row) const;
  /// Likewise a zone's; empty in a market with none.
  std::string zone(int row, const std::string& name = "zone") const;
  /// Throws InputError with the place that the row's value comes from.
  [[noreturn]] void fail(int row, const std::string& name, std::string_view cause) const;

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

 private:
  template <class Asset>
  static std::vector<Heading> headings_of(const Fields<Asset>& fields) {
    std::vector<Heading> headings;
    for (const auto* list : {&fields.columns, &fields.other_columns}) {
      for (const Field<Asset>& field : *list) {
        headings.push_back({field.name, field.required, field.range.high == 1, field.measure,
                            field.relative_to, field.synonyms, field.hint});
      }
    }
    return headings;
  }

  AssetFile(const Node& key, std::string noun, std::vector<Heading> headings, Sources& sources);
  const Node* default_for(int row, const std::string& name) const;
  [[noreturn]] void refuse_missing(int row, const std::string& name) const;
  /// Never empty.
  std::string text(int row, const std::string& name) const;
  std::string optional_text(int row, const std::string& name) const;
  double written_number(int row, const BoundColumn& bound) const;
  const Conversion& conversion(const BoundColumn& bound, const Node* fuel) const;
  /// Refuses a name that an earlier row has, and has later messages about it point to this row.
  void register_name(int row, const std::string& name);
  void note_columns() const;

  std::string noun_;
  std::vector<Heading> headings_;
  Sources& sources_;
  FileKey key_;
  Table table_;
  AssetColumns columns_;
  std::vector<int> rows_;
  NameIndex producers_, zones_;
  const Node* defaults_ = nullptr;
  std::unordered_map<std::string, int> row_of_name_;
  mutable std::map<std::pair<const BoundColumn*, const Node*>, Conversion> conversions_;
  mutable std::map<const Node*, NameIndex> keys_;  ///< Of `fuels`, and of each `values`.
};

}  // namespace powereq::input
