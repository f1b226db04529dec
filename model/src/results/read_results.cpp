// Rows and columns may be in any order, as after a sort in a spreadsheet, but each figure that the
// market calls for must be there exactly once, and no other.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "analysis/accounts.hpp"
#include "assets/kinds.hpp"
#include "base/time.hpp"
#include "common/files/stage.hpp"
#include "market/checks.hpp"
#include "market/terms.hpp"
#include "market/upgrade.hpp"
#include "powereq/results.hpp"
#include "results/long_tables.hpp"
#include "tables/csv_writer.hpp"
#include "tables/table.hpp"

namespace powereq {
namespace {

namespace fs = std::filesystem;
namespace files = result_files;
using checks::names_of;
using input::NameIndex;
using input::Table;

Time time_at(const Table& table, int row, int column) {
  try {
    return parse_time(table.text(row, column));
  } catch (const InputError& error) {
    table.fail(row, column, error.what());
  }
}

/// Reads a column of names, and looks each up once.
class NameColumn {
 public:
  NameColumn(const Table& table, const char* header, std::vector<std::string> names)
      : table_(table), column_(table.column(header)), names_(std::move(names)) {}

  int at(int row) {
    const std::string_view text = table_.text(row, column_);
    if (index_ && text == text_) return *index_;
    text_ = text;
    index_ = names_.find(text);
    if (!index_) table_.fail(row, column_, input::quote(text) + " is not in the scenario");
    return *index_;
  }

 private:
  const Table& table_;
  int column_;
  NameIndex names_;
  std::string_view text_;
  std::optional<int> index_;
};

/// A producer and a consumer may share a name.
class PlayerColumns {
 public:
  PlayerColumns(const Table& table, const Market& market)
      : role_(table, "role", {"producer", "consumer"}),
        producer_(table, "player", names_of(market.producers)),
        consumer_(table, "player", names_of(market.consumers)),
        producers_(static_cast<int>(market.producers.size())) {}

  int at(int row) {
    return role_.at(row) == 0 ? producer_.at(row) : producers_ + consumer_.at(row);
  }

 private:
  NameColumn role_;
  NameColumn producer_;
  NameColumn consumer_;
  int producers_;
};

class ContractColumns {
 public:
  ContractColumns(const Table& table, const Market& market, const Equilibrium& equilibrium)
      : table_(table),
        product_(table, "product", names_of(market.products)),
        start_(table.column("delivery_start")) {
    for (int c = 0; c < equilibrium.contracts.size() / zone_count(market); ++c) {
      const Contract& contract = equilibrium.contracts[c].contract;
      index_[{contract.product, contract.delivery_start}] = c;
    }
  }

  int at(int row) {
    const auto found = index_.find({product_.at(row), time_at(table_, row, start_)});
    if (found == index_.end()) table_.fail(row, start_, "the scenario has no such contract");
    return found->second;
  }

 private:
  const Table& table_;
  NameColumn product_;
  int start_;
  std::map<std::pair<int, Time>, int> index_;
};

/// With the right number of rows and no figure given twice, none can be missing.
Table open(const fs::path& file, const std::vector<std::string>& headers, size_t rows) {
  // Positions have a row for each player and price, which is more than any input needs.
  constexpr size_t most_rows = input::max_table_cells;
  Table table = Table::read(file, headers, {.decimal = input::DecimalMark::point}, most_rows);
  if (table.rows() != rows) {
    throw InputError(fmt::format("{}: has {} rows, and the scenario calls for {}", table.name(),
                                 table.rows(), rows));
  }
  return table;
}

const double unread = std::nan("");

void read_once(const Table& table, int row, int column, double& value) {
  if (!std::isnan(value)) throw InputError(table.place(row) + ": repeats an earlier row");
  value = table.number(row, column);
}

void read_interval(const Table& table, int row, ContractResult& result) {
  const auto end = [&](const char* header, double endless) {
    const int column = table.column(header);
    const double value = table.text(row, column).empty() ? endless : table.number(row, column);
    if (result.unique && value != result.price) {
      table.fail(row, column, "differs from the price, which non_unique says is unique");
    }
    return value;
  };
  result.price_low = end("price_low", -qp::infinity);
  result.price_high = end("price_high", qp::infinity);
}

void read_prices(const Market& market, const fs::path& file, Equilibrium& equilibrium) {
  const std::vector<Contract> all = contracts(market);
  for (int z = 0; z < zone_count(market); ++z) {
    for (const Contract& contract : all)
      equilibrium.contracts.push_back({.contract = contract, .price = unread, .zone = z});
  }
  const Table table = open(file, {"product", "price"}, equilibrium.contracts.size());
  ContractColumns contract(table, market, equilibrium);
  NameColumn non_unique(table, "non_unique", {"false", "true"});
  std::optional<NameColumn> exact, zone;
  if (!market.zones.empty()) zone.emplace(table, "zone", names_of(market.zones));
  if (table.find("price_low"))
    exact.emplace(table, "interval_exact", std::vector<std::string>{"false", "true"});
  const double least_mw = least_volume_mw(market);
  const int end = table.column("delivery_end");
  const int traded = table.column("traded");
  const int price = table.column("price");
  const int futures_price = table.column("futures_price");
  const int volume = table.column("volume_mw");
  for (int row = 0; row < table.rows(); ++row) {
    ContractResult& result =
        equilibrium.contracts[(zone ? zone->at(row) : 0) * all.size() + contract.at(row)];
    for (const auto& [column, time] : {std::pair(end, result.contract.delivery_end),
                                       std::pair(traded, result.contract.traded)}) {
      if (time_at(table, row, column) == time) continue;
      table.fail(row, column, "the scenario has " + format_time(time));
    }
    read_once(table, row, price, result.price);
    result.futures_price = table.number(row, futures_price);
    result.volume_mw = table.number(row, volume);
    result.unique = non_unique.at(row) == 0;
    if (exact) {
      result.traded = result.volume_mw > least_mw;
      result.interval_exact = exact->at(row) == 1;
      read_interval(table, row, result);
    } else {
      // The first release marked the contracts that nobody trades, and gave no intervals.
      result.traded = result.interval_exact = result.unique;
      result.price_low = result.price_high = result.price;
    }
  }
}

void read_players(const Market& market, const fs::path& file, Equilibrium& equilibrium) {
  for (const auto& names : {names_of(market.producers), names_of(market.consumers)}) {
    for (const std::string& name : names) {
      equilibrium.players.push_back({.name = name, .utility = unread});
    }
  }
  const Table table = open(file, {"player", "role", "utility"}, equilibrium.players.size());
  PlayerColumns players(table, market);
  for (int row = 0; row < table.rows(); ++row) {
    PlayerResult& player = equilibrium.players[players.at(row)];
    read_once(table, row, table.column("utility"), player.utility);
    player.expected_profit = table.number(row, table.column("expected_profit"));
    player.profit_std_dev = table.number(row, table.column("profit_std_dev"));
    player.trading_costs = table.number(row, table.column("trading_costs"));
  }
}

void read_positions(const Market& market, const fs::path& file, Equilibrium& equilibrium) {
  const std::vector<std::string> names = commodities(market);
  const Commodities all(market);
  size_t rows = 0;
  for (int k = 0; k < equilibrium.players.size(); ++k) {
    const CommodityRange traded = all.traded_by(k);
    const size_t count = equilibrium.contracts.size() / all.zones();
    for (int a = 0; a < all.rows_of(k); ++a)
      equilibrium.players[k].positions.emplace_back(count, traded.contains(a) ? unread : 0);
    rows += traded.size() * count;
  }
  const Table table = open(file, {"player", "commodity", "quantity"}, rows);
  PlayerColumns player(table, market);
  NameColumn commodity(table, "commodity", names);
  ContractColumns contract(table, market, equilibrium);
  const int quantity = table.column("quantity");
  for (int row = 0; row < table.rows(); ++row) {
    const int k = player.at(row), a = commodity.at(row);
    auto& positions = equilibrium.players[k].positions;
    if (!all.traded_by(k).contains(a)) {
      throw InputError(table.place(row) + ": consumers trade only power" +
                       (a < all.zones() ? ", and this one only in its own zone" : ""));
    }
    read_once(table, row, quantity, positions[a][contract.at(row)]);
  }
}

/// The period that starts at the time in a row's first column.
int period_of(const Market& market, const Table& table, int row) {
  const Time time = time_at(table, row, 0);
  const auto j =
      (time - market.delivery.start) / std::chrono::minutes(market.delivery.period_minutes);
  if (j < 0 || j >= market.delivery.periods || time != period_start(market, static_cast<int>(j))) {
    table.fail(row, 0, "no period of the scenario starts then");
  }
  return static_cast<int>(j);
}

std::vector<int> row_periods(const Market& market, const Table& table) {
  std::vector<int> periods;
  std::vector<bool> seen(market.delivery.periods);
  for (int row = 0; row < table.rows(); ++row) {
    const int j = periods.emplace_back(period_of(market, table, row));
    if (seen[j]) table.fail(row, 0, "repeats an earlier row");
    seen[j] = true;
  }
  return periods;
}

/// [name][period], from a table of `time` and a column for each name.
std::vector<std::vector<double>> read_series(const Market& market, const fs::path& file,
                                             const std::vector<std::string>& names) {
  const Table table = open(file, {"time"}, market.delivery.periods);
  if (table.columns() != names.size() + 1) {
    throw InputError(fmt::format("{}: has {} columns, and the scenario calls for {}", table.name(),
                                 table.columns(), names.size() + 1));
  }
  const std::vector<int> periods = row_periods(market, table);
  // The first release gave a name that is "time" as it stands.
  const bool as_they_stand = std::ranges::count(table.headers(), "time") > 1;
  const NameIndex index(as_they_stand ? names : files::series_headers(names));
  std::vector<std::vector<double>> series(names.size());
  for (int column = 1; column < table.columns(); ++column) {
    const std::optional<int> found = index.find(table.headers()[column]);
    if (!found || !series[*found].empty()) {
      throw InputError(fmt::format("{}: the column {} is {}", table.name(),
                                   input::quote(table.headers()[column]),
                                   found ? "given twice" : "not in the scenario"));
    }
    std::vector<double>& values = series[*found];
    values.resize(periods.size());
    for (int row = 0; row < table.rows(); ++row) values[periods[row]] = table.number(row, column);
  }
  return series;
}

void read_assets(const Market& market, const fs::path& folder, Equilibrium& equilibrium) {
  for (const ResultSeries& series : all_result_series(market)) {
    std::vector<std::vector<double>>& rows = equilibrium.*series.member;
    rows.resize(series.names.size());
    if (series.column != nullptr || (series.optional && series.assets.empty())) continue;
    std::vector<std::string> names;
    for (const int r : series.assets) names.push_back(series.names[r]);
    auto columns = read_series(market, folder / series.file, names);
    for (int i = 0; i < columns.size(); ++i) rows[series.assets[i]] = std::move(columns[i]);
  }
}

void read_unserved(const Market& market, const fs::path& file, Equilibrium& equilibrium) {
  if (!market.value_of_lost_load) return;
  auto series = read_series(market, file, names_of(market.consumers));
  for (int k = 0; k < series.size(); ++k) {
    equilibrium.players[market.producers.size() + k].unserved_mw = std::move(series[k]);
  }
}

void read_long_table(const Market& market, const fs::path& file,
                     const files::LongTable<std::vector<double>>& wanted) {
  const Table table = open(file, wanted.figures, wanted.subjects.size() * market.delivery.periods);
  std::map<std::vector<std::string>, int> by_names;
  for (int s = 0; s < wanted.subjects.size(); ++s) {
    by_names[wanted.subjects[s].names] = s;
    for (std::vector<double>* series : wanted.subjects[s].series)
      series->assign(market.delivery.periods, unread);
  }
  std::vector<int> labels, figures;
  for (const std::string& header : wanted.labels) labels.push_back(table.column(header));
  for (const std::string& header : wanted.figures) figures.push_back(table.column(header));
  std::vector<std::string> names(labels.size());
  for (int row = 0; row < table.rows(); ++row) {
    for (int i = 0; i < labels.size(); ++i) names[i] = unguard_formula(table.text(row, labels[i]));
    const auto subject = by_names.find(names);
    if (subject == by_names.end())
      throw InputError(table.place(row) + ": " + input::quote_list(names) +
                       " is not in the scenario");
    const int j = period_of(market, table, row);
    for (int i = 0; i < figures.size(); ++i)
      read_once(table, row, figures[i], (*wanted.subjects[subject->second].series[i])[j]);
  }
}

void read_long_tables(const Market& market, const fs::path& folder, Equilibrium& equilibrium) {
  for (int z = 0; z < zone_count(market); ++z) {
    if (zone_at(market, z).reserve) equilibrium.reserve.push_back({z});
  }
  for (PlayerResult& player : equilibrium.players) {
    if (!player.unserved_mw.empty()) player.zone_unserved_mw.resize(market.zones.size());
  }
  for (const auto& table : files::long_tables(market, equilibrium)) {
    if (!table.subjects.empty()) read_long_table(market, folder / table.file, table);
  }
}

}  // namespace

Equilibrium read_results(const Market& market, const fs::path& folder) {
  const FolderLock lock(folder, FolderLock::to_read);
  Equilibrium equilibrium = files::read_summary(folder / files::summary);
  if (equilibrium.status != qp::Status::optimal && equilibrium.status != qp::Status::inaccurate) {
    return equilibrium;
  }
  const Market solved = as_solved_in(equilibrium.format, market);
  read_prices(solved, folder / files::prices, equilibrium);
  read_players(solved, folder / files::players, equilibrium);
  read_positions(solved, folder / files::positions, equilibrium);
  read_assets(solved, folder, equilibrium);
  read_unserved(solved, folder / files::unserved, equilibrium);
  read_long_tables(solved, folder, equilibrium);
  return equilibrium;
}

}  // namespace powereq
