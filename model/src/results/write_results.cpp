#include <algorithm>
#include <cmath>

#include "assets/kinds.hpp"
#include "base/names.hpp"
#include "base/time.hpp"
#include "common/files/staged_output.hpp"
#include "market/terms.hpp"
#include "powereq/report.hpp"
#include "powereq/results.hpp"
#include "results/long_tables.hpp"
#include "tables/csv_writer.hpp"

namespace powereq {
namespace {

namespace fs = std::filesystem;
namespace files = result_files;

void write_prices(const Market& market, const Equilibrium& equilibrium, std::ostream& out) {
  CsvWriter csv(out);
  for (const char* header :
       {"product", "delivery_start", "delivery_end", "traded", "price", "futures_price",
        "volume_mw", "non_unique", "price_low", "price_high", "interval_exact"}) {
    csv.text(header);
  }
  if (!market.zones.empty()) csv.text("zone");
  csv.end_row();
  for (const ContractResult& result : equilibrium.contracts) {
    const Contract& contract = result.contract;
    csv.text(market.products[contract.product].name);
    csv.time(contract.delivery_start).time(contract.delivery_end).time(contract.traded);
    csv.number(result.price).number(result.futures_price).number(result.volume_mw);
    csv.text(result.unique ? "false" : "true");
    for (const double end : {result.price_low, result.price_high}) {
      std::isinf(end) && !result.unique ? csv.empty()
                                        : csv.number(result.unique ? result.price : end);
    }
    csv.text(result.interval_exact ? "true" : "false");
    if (!market.zones.empty()) csv.text(market.zones[result.zone].name);
    csv.end_row();
  }
}

void write_positions(const Market& market, const Equilibrium& equilibrium, std::ostream& out) {
  std::vector<std::string> starts;
  for (const ContractResult& result : equilibrium.contracts) {
    if (result.zone == 0) starts.push_back(format_time(result.contract.delivery_start));
  }
  const std::vector<std::string> names = commodities(market);
  CsvWriter csv(out);
  csv.row({"player", "commodity", "product", "delivery_start", "quantity", "role"});
  for (int k = 0; k < equilibrium.players.size(); ++k) {
    const PlayerResult& player = equilibrium.players[k];
    const CommodityRange traded = Commodities(market).traded_by(k);
    for (int a = traded.begin; a < traded.end; ++a) {
      for (int c = 0; c < starts.size(); ++c) {
        csv.text(player.name).text(names[a]);
        csv.text(market.products[equilibrium.contracts[c].contract.product].name).text(starts[c]);
        csv.number(player.positions[a][c]).text(files::role(market, k)).end_row();
      }
    }
  }
}

void write_players(const Market& market, const Equilibrium& equilibrium, std::ostream& out) {
  CsvWriter csv(out);
  csv.row({"player", "role", "expected_profit", "profit_std_dev", "trading_costs", "utility"});
  for (int k = 0; k < equilibrium.players.size(); ++k) {
    const PlayerResult& player = equilibrium.players[k];
    csv.text(player.name).text(files::role(market, k));
    csv.number(player.expected_profit).number(player.profit_std_dev);
    csv.number(player.trading_costs).number(player.utility).end_row();
  }
}

void write_sensitivities(const Market& market, const Equilibrium& equilibrium, std::ostream& out) {
  CsvWriter csv(out);
  for (const char* header :
       {"key", "product", "delivery_start", "price_derivative", "volume_derivative"}) {
    csv.text(header);
  }
  if (!market.zones.empty()) csv.text("zone");
  csv.end_row();
  for (const Sensitivity& sensitivity : equilibrium.sensitivities) {
    for (size_t c = 0; c < equilibrium.contracts.size(); ++c) {
      const ContractResult& result = equilibrium.contracts[c];
      csv.text(sensitivity.key).text(market.products[result.contract.product].name);
      csv.time(result.contract.delivery_start);
      csv.number(sensitivity.price[c]).number(sensitivity.volume_mw[c]);
      if (!market.zones.empty()) csv.text(market.zones[result.zone].name);
      csv.end_row();
    }
  }
}

struct Series {
  std::string_view name;
  const std::vector<double>& values;
};

void write_series(const Market& market, const std::vector<Series>& columns, std::ostream& out) {
  CsvWriter csv(out);
  csv.text("time");
  std::vector<std::string> names;
  for (const Series& column : columns) names.emplace_back(column.name);
  for (const std::string& header : files::series_headers(std::move(names))) csv.text(header);
  csv.end_row();
  std::vector<CsvWriter::LastNumber> above(columns.size());
  for (int j = 0; j < market.delivery.periods && out; ++j) {
    csv.time(period_start(market, j));
    for (size_t c = 0; c < columns.size(); ++c) csv.number(columns[c].values[j], above[c]);
    csv.end_row();
  }
}

void write_long_table(const Market& market,
                      const files::LongTable<const std::vector<double>>& table, std::ostream& out) {
  CsvWriter csv(out);
  const auto write_row = [&](const std::vector<std::string>& names, const auto& write_figures) {
    if (table.labels_last) write_figures();
    for (const std::string& name : names) csv.text(name);
    if (!table.labels_last) write_figures();
    csv.end_row();
  };
  csv.text("time");
  write_row(table.labels, [&] {
    for (const std::string& header : table.figures) csv.text(header);
  });
  for (int j = 0; j < market.delivery.periods && out; ++j) {
    for (const auto& subject : table.subjects) {
      csv.time(period_start(market, j));
      write_row(subject.names, [&] {
        for (const std::vector<double>* series : subject.series) csv.number((*series)[j]);
      });
    }
  }
}

void write_tables(const Market& market, const Equilibrium& equilibrium, StagedOutput& output) {
  write_prices(market, equilibrium, output.open(files::prices));
  write_positions(market, equilibrium, output.open(files::positions));
  write_players(market, equilibrium, output.open(files::players));
  if (!equilibrium.sensitivities.empty())
    write_sensitivities(market, equilibrium, output.open(files::sensitivities));
  for (const ResultSeries& series : all_result_series(market)) {
    if (series.column != nullptr) continue;
    const std::vector<std::vector<double>>& rows = equilibrium.*series.member;
    std::vector<Series> columns;
    for (int r = 0; r < rows.size(); ++r) {
      if (!rows[r].empty()) columns.push_back({series.names[r], rows[r]});
    }
    if (!series.optional || !columns.empty())
      write_series(market, columns, output.open(series.file));
  }
  std::vector<Series> unserved;
  for (const PlayerResult& player : equilibrium.players) {
    if (!player.unserved_mw.empty()) unserved.push_back({player.name, player.unserved_mw});
  }
  if (!unserved.empty()) write_series(market, unserved, output.open(files::unserved));
  for (const auto& table : files::long_tables(market, equilibrium)) {
    if (!table.subjects.empty()) write_long_table(market, table, output.open(table.file));
  }
}

void reserve_tables(const Market& market, StagedOutput& output) {
  for (const char* name : {files::prices, files::positions, files::players, files::unserved,
                           files::zone_unserved, files::reserve, files::sensitivities}) {
    output.reserve(name);
  }
  for (const ResultSeries& series : all_result_series(market)) output.reserve(series.file);
}

}  // namespace

std::vector<std::string> result_files::series_headers(std::vector<std::string> names) {
  const auto clash = std::ranges::find(names, "time");
  if (clash == names.end()) return names;
  const input::NameIndex taken(names);
  for (int copy = 2; !taken.matches(*clash).empty(); ++copy)
    *clash = "time_" + std::to_string(copy);
  return names;
}

void check_results_folder(const Market& market, const fs::path& folder,
                          const std::vector<fs::path>& inputs) {
  std::vector names = {files::summary, files::report, files::prices, files::positions,
                       files::players};
  for (const ResultSeries& series : all_result_series(market)) {
    if (!series.optional || !series.assets.empty()) names.push_back(series.file);
  }
  if (market.value_of_lost_load) names.push_back(files::unserved);
  if (market.value_of_lost_load && !market.zones.empty()) names.push_back(files::zone_unserved);
  for (int z = 0; z < zone_count(market); ++z) {
    if (zone_at(market, z).reserve) names.push_back(files::reserve);
  }
  StagedOutput output(folder, ResultKind::solve, inputs);
  reserve_tables(market, output);
  for (const char* name : names) output.claim(name);
  output.check();
}

bool write_results(const Market& market, const Equilibrium& equilibrium, const fs::path& folder,
                   const std::vector<fs::path>& inputs) {
  StagedOutput output(folder, ResultKind::solve, inputs);
  reserve_tables(market, output);
  if (!equilibrium.players.empty()) write_tables(market, equilibrium, output);
  output.write(files::report, report_html(market, equilibrium));
  // Last, so that even on a file system with no links it is there only with the rest.
  output.write(files::summary, files::summary_json(market, equilibrium));
  return output.commit([&](const std::set<std::string>& earlier) {
    const auto is_table = [](const std::string& name) { return name.ends_with(".csv"); };
    return equilibrium.status != qp::Status::optimal && std::ranges::any_of(earlier, is_table);
  });
}

}  // namespace powereq
