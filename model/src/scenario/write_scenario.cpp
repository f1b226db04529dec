// A market as the files that `read_scenario` reads back to the same value.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <ostream>
#include <sstream>

#include "assets/kinds.hpp"
#include "base/time.hpp"
#include "common/files/staged_output.hpp"
#include "market/terms.hpp"
#include "powereq/covariance.hpp"
#include "powereq/fleet.hpp"
#include "powereq/scenario.hpp"
#include "powereq/scenario_data.hpp"
#include "scenario/parts.hpp"
#include "tables/csv_writer.hpp"

namespace powereq {
namespace input {
namespace {

constexpr const char* prices_file = "fuel_prices.csv";

std::string toml_value(double number) { return fmt::format("{}", number); }

std::string toml_value(const ByProduct& numbers) {
  std::string entries;
  for (const auto& [name, number] : numbers) {
    entries += fmt::format("{}{} = {}", entries.empty() ? " " : ", ", toml_key(name), number);
  }
  return "{" + entries + " }";
}

std::string toml_value(const std::vector<double>& /*by_period*/) { return toml_text(prices_file); }

using Columns = std::vector<std::pair<std::string, const std::vector<double>*>>;

class ScenarioWriter {
 public:
  using Open = std::function<std::ostream&(const std::string& name)>;

  ScenarioWriter(const Market& market, Open open)
      : market_(market), open_(std::move(open)), toml_(open_("scenario.toml")) {}

  void write(const std::string& comment) {
    std::istringstream lines(comment);
    for (std::string line; std::getline(lines, line);) {
      std::ranges::replace_if(
          line, [](char c) { return static_cast<unsigned char>(c) < ' ' || c == 0x7F; }, ' ');
      toml_ << (line.empty() ? "#" : "# ") << line << '\n';
    }
    write_top();
    write_delivery();
    write_zones();
    write_fleet();
    write_products();
    write_prices();
    write_players();
    std::visit([this](const auto& risk) { write_risk(risk); }, market_.risk);
  }

 private:
  void table(std::string_view name) { toml_ << "\n[" << name << "]\n"; }
  void table(std::string_view group, std::string_view name) {
    table(fmt::format("{}.{}", group, toml_key(name)));
  }
  void raw(std::string_view key, std::string_view value) { toml_ << key << " = " << value << '\n'; }
  void text(std::string_view key, std::string_view value) {
    if (!value.empty()) raw(key, toml_text(value));
  }
  void number(std::string_view key, std::optional<double> value) {
    if (value) raw(key, toml_value(*value));
  }
  void number_unless(double usual, std::string_view key, double value) {
    if (value != usual) number(key, value);
  }
  template <typename Variant>
  void either(std::string_view key, const Variant& value) {
    raw(key, std::visit([](const auto& form) { return toml_value(form); }, value));
  }

  void write_series(const std::string& name, const Columns& columns) {
    CsvWriter csv(open_(name));
    csv.text("time");
    for (const auto& [header, values] : columns) csv.text(header);
    csv.end_row();
    for (int period = 0; period < market_.delivery.periods; ++period) {
      csv.time(period_start(market_, period));
      for (const auto& [header, values] : columns) csv.number((*values)[period]);
      csv.end_row();
    }
  }

  /// `prefix` keeps the zones' files apart.
  void series_key(const std::string& key, const Columns& columns, const std::string& prefix = "") {
    if (columns.empty()) return;
    write_series(prefix + key + ".csv", columns);
    text(key, prefix + key + ".csv");
  }

  void write_reserve(const std::optional<Reserve>& reserve, const std::string& prefix) {
    if (!reserve) return;
    const auto [least, most] = std::ranges::minmax(reserve->requirement_mw);
    const std::string file = prefix + "requirement.csv";
    if (least < most) write_series(file, {{"requirement_mw", &reserve->requirement_mw}});
    raw("reserve",
        fmt::format("{{ requirement_mw = {}, shortage_slope = {} }}",
                    least < most ? toml_text(file) : toml_value(most), reserve->shortage_slope));
  }

  void write_demand(const ZoneView& zone, const std::string& prefix) {
    series_key("demand", {{"demand_mw", &zone.demand_mw}}, prefix);
    Columns observed;
    if (!zone.observed.price.empty()) observed.emplace_back("price", &zone.observed.price);
    for (const auto& [fuel, mw] : zone.observed.fuel_mw) {
      if (!mw.empty()) observed.emplace_back(fuel + "_mw", &mw);
    }
    series_key("observed", observed, prefix);
  }

  void write_top() {
    number("format", latest_format);
    text("name", market_.name);
    text("currency", market_.currency);
    raw("as_of", format_time(market_.as_of));
    number_unless(0, "interest_rate", market_.interest_rate);
    number("trade_limit_mw", market_.trade_limit_mw);
    number("value_of_lost_load", market_.value_of_lost_load);
    write_reserve(market_.reserve, "");
    if (market_.omissions.empty()) return;
    toml_ << "omissions = [\n";
    for (const std::string& omission : market_.omissions)
      toml_ << "  " << toml_text(omission) << ",\n";
    toml_ << "]\n";
  }

  void write_delivery() {
    const Delivery& delivery = market_.delivery;
    table("delivery");
    raw("start", format_time(delivery.start));
    number("periods", delivery.periods);
    number("period_minutes", delivery.period_minutes);
    text("time_zone", delivery.time_zone);
    if (market_.zones.empty()) write_demand(zone_at(market_, 0), "");
  }

  // A zone's name need not suit a file, so its number stands for it.
  void write_zones() {
    for (int z = 0; z < market_.zones.size(); ++z) {
      const std::string prefix = fmt::format("zone{}_", z + 1);
      table("zone", market_.zones[z].name);
      write_demand(zone_at(market_, z), prefix);
      write_reserve(market_.zones[z].reserve, prefix);
    }
  }

  void write_fleet() {
    table("fleet");
    for (const FleetTable& assets : fleet_tables(market_, Defaults::left_out)) {
      if (!assets.by_period) {
        write_assets(assets);
        continue;
      }
      Columns columns;
      for (const auto& [header, cells] : assets.columns) {
        columns.emplace_back(header, &std::get<std::vector<double>>(cells));
      }
      series_key(assets.key, columns);
    }
    number_unless(1, "ramp_scale", market_.ramp_scale);
    if (!market_.share_periods) raw("share_periods", "false");
  }

  void write_assets(const FleetTable& assets) {
    CsvWriter csv(open_(assets.key + ".csv"));
    for (const FleetColumn& column : assets.columns) csv.text(column.header);
    csv.end_row();
    const auto count = [](const auto& cells) { return cells.size(); };
    for (size_t row = 0; row < std::visit(count, assets.columns.front().cells); ++row) {
      for (const FleetColumn& column : assets.columns) {
        const auto* numbers = std::get_if<std::vector<double>>(&column.cells);
        numbers ? csv.number((*numbers)[row])
                : csv.text(std::get<std::vector<std::string>>(column.cells)[row]);
      }
      csv.end_row();
    }
    text(assets.key, assets.key + ".csv");
  }

  void write_products() {
    for (const Product& product : market_.products) {
      table("product", product.name);
      text("covers", covers_words[static_cast<int>(product.covers)]);
      if (product.profile != Profile::base) {
        text("profile", profile_words[static_cast<int>(product.profile)]);
      }
      if (product.weekdays_only) raw("weekdays_only", "true");
      if (product.traded) raw("traded", format_time(*product.traded));
      number("lead_hours", product.lead_hours);
      number_unless(0, "spread", product.spread);
      number_unless(0, "impact", product.impact);
    }
  }

  void write_prices() {
    Columns curves;
    const auto price = [&](const std::string& commodity, const PriceCurve& curve) {
      either("price", curve);
      const auto* by_period = std::get_if<std::vector<double>>(&curve);
      if (by_period != nullptr) curves.emplace_back(commodity, by_period);
    };
    for (const Fuel& fuel : market_.fuels) {
      table("fuel", fuel.name);
      text("unit", fuel.unit);
      fuel.traded ? price(fuel.name, fuel.price) : raw("traded", "false");
      if (!fuel.plant_defaults.empty()) raw("plants", toml_value(fuel.plant_defaults));
    }
    table("carbon");
    price("carbon", market_.carbon_price);
    if (market_.carbon_balance)
      text("balance", balance_words[static_cast<int>(*market_.carbon_balance)]);
    if (!curves.empty()) write_series(prices_file, curves);
  }

  void write_players() {
    for (const Producer& producer : market_.producers) {
      table("producer", producer.name);
      number("risk_aversion", producer.risk_aversion);
    }
    for (const Consumer& consumer : market_.consumers) {
      table("consumer", consumer.name);
      number("risk_aversion", consumer.risk_aversion);
      if (market_.consumers.size() > 1 || consumer.share != 1) number("share", consumer.share);
      number_unless(0, "retail_price", consumer.retail_price);
      text("zone", consumer.zone);
    }
  }

  void write_risk(const ParametricRisk& risk) {
    table("risk");
    for (const auto& [commodity, volatility] : risk.volatility) {
      number("volatility." + toml_key(commodity), volatility);
    }
    for (const auto& [pair, correlation] : risk.correlation) {
      number("correlation." + toml_key(pair.first) + "." + toml_key(pair.second), correlation);
    }
    for (const auto& [commodity, noise] : risk.noise) either("noise." + toml_key(commodity), noise);
    number("noise_half_life_hours", risk.noise_half_life_hours);
  }

  void write_risk(const CovarianceRisk& risk) {
    table("risk");
    text("covariance", "covariance.csv");
    write_risk_table(open_("covariance.csv"), price_labels(market_), risk);
  }

  void write_risk(const FactorRisk& risk) {
    table("risk");
    text("factors", "factors.csv");
    write_risk_table(open_("factors.csv"), price_labels(market_), risk);
  }

  const Market& market_;
  Open open_;
  std::ostream& toml_;
};

}  // namespace
}  // namespace input

void write_scenario(const Market& market, const std::filesystem::path& folder,
                    const std::string& comment) {
  validate(market);
  StagedOutput files(folder, ResultKind::scenario);
  const auto open = [&](const std::string& name) -> std::ostream& { return files.open(name); };
  input::ScenarioWriter(market, open).write(comment);
  files.commit();
}

ScenarioTexts scenario_texts(const Market& market) {
  validate(market);
  std::map<std::string, std::ostringstream> streams;
  const auto open = [&](const std::string& name) -> std::ostream& { return streams[name]; };
  input::ScenarioWriter(market, open).write("");
  ScenarioTexts texts;
  for (auto& [name, stream] : streams) texts[name] = std::move(stream).str();
  return texts;
}

}  // namespace powereq
