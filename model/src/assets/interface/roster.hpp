// The assets of every kind, while a scenario is read. They share their names, and the files with a
// column for any of them, such as that of availability.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "assets/interface/fields.hpp"
#include "sources/column_unit.hpp"

namespace powereq::input {

class Roster {
 public:
  struct Member {
    std::string noun;
    std::string name;
    std::string profile;
    std::string place;  ///< Of its row.
  };

  /// Throws InputError if an asset of another kind has the name. `asset` must stay where it is.
  template <class Asset>
  void add(Member member, const Fields<Asset>& fields, Asset& asset) {
    const int index = add_member(std::move(member));
    for (const SeriesField<Asset>& field : fields.series) {
      SeriesFile& file = files_[field.name];
      file.range = field.range;
      file.range_in_words = field.range_in_words;
      file.measure = field.measure;
      file.takers.push_back({index, &(asset.*field.member)});
    }
  }

  /// Gives each asset the column of its own name, or else that of its profile, from every file
  /// that `fleet` names.
  void read_series(const Node& fleet, Sources& sources);

 private:
  struct Taker {
    int member;
    std::vector<double>* values;
  };
  struct SeriesFile {
    checks::Interval range;
    std::string range_in_words, measure;
    std::vector<Taker> takers;
  };

  int add_member(Member member);
  void read_file(const Node& key, const SeriesFile& file, Sources& sources);
  static std::vector<double> values_in_range(const TimeTable& series, const ColumnSource& source,
                                             const FileKey& key, const SeriesFile& file,
                                             Sources& sources);
  void judge_strangers(const FileKey& key, const Table& table, const std::vector<int>& columns,
                       const SeriesFile& file, const std::set<std::string>& labels_read) const;

  std::vector<Member> members_;
  std::vector<bool> has_column_;        ///< By member.
  std::map<std::string, int> by_name_;  ///< Folded.
  std::map<std::string, SeriesFile> files_;
};

}  // namespace powereq::input
