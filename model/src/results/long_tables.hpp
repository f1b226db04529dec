// Result tables with a row for each period and each of some subjects, such as stores or zones.
#pragma once

#include <string>
#include <type_traits>
#include <vector>

#include "assets/kinds.hpp"
#include "results/result_files.hpp"

namespace powereq::result_files {

/// `Series` is a vector by period: constant for the writer, and not for the reader.
template <class Series>
struct LongTable {
  struct Subject {
    std::vector<std::string> names;  ///< By label.
    std::vector<Series*> series;     ///< By figure.
  };

  const char* file;
  std::vector<std::string> labels;  ///< The columns that name a row's subject.
  std::vector<std::string> figures;
  std::vector<Subject> subjects;  ///< With none, the file is left out.
  bool labels_last = false;       ///< Otherwise they follow the time.
};

/// They point into `equilibrium`, whose lists must have the market's sizes down to those series.
template <class Result>
auto long_tables(const Market& market, Result& equilibrium) {
  using Series = std::remove_reference_t<decltype(equilibrium.dispatch_mw[0])>;
  std::vector<LongTable<Series>> tables;
  for (const ResultSeries& series : all_result_series(market)) {
    if (series.column == nullptr) continue;
    if (tables.empty() || std::string_view(tables.back().file) != series.file) {
      tables.push_back({series.file, {"name"}});
      for (const std::string& name : series.names) tables.back().subjects.push_back({{name}});
    }
    tables.back().figures.emplace_back(series.column);
    for (const int r : series.assets)
      tables.back().subjects[r].series.push_back(&(equilibrium.*series.member)[r]);
  }

  const bool has_zones = !market.zones.empty();
  tables.push_back({reserve, {}, {"price", "headroom_mw", "shortage_mw"}, {}, true});
  if (has_zones) tables.back().labels = {"zone"};
  for (auto& result : equilibrium.reserve) {
    tables.back().subjects.push_back(
        {{}, {&result.price, &result.headroom_mw, &result.shortage_mw}});
    if (has_zones) tables.back().subjects.back().names = {market.zones[result.zone].name};
  }

  tables.push_back({zone_unserved, {"consumer", "zone"}, {"unserved_mw"}});
  for (int k = 0; k < market.consumers.size(); ++k) {
    auto& by_zone = equilibrium.players[market.producers.size() + k].zone_unserved_mw;
    for (int z = 0; z < by_zone.size(); ++z) {
      if (!buys_in(market, market.consumers[k], z)) continue;
      tables.back().subjects.push_back(
          {{market.consumers[k].name, market.zones[z].name}, {&by_zone[z]}});
    }
  }
  return tables;
}

}  // namespace powereq::result_files
