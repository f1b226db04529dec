// The keys of a scenario. What must hold between their values is left to `validate`.
#include <fmt/format.h>

#include <algorithm>

#include "assets/kinds.hpp"
#include "assets/reserve/reserve.hpp"
#include "market/limits.hpp"
#include "powereq/scenario.hpp"
#include "powereq/scenario_data.hpp"
#include "scenario/parts.hpp"
#include "sources/settings.hpp"

namespace powereq {
namespace input {
namespace {

const std::vector<std::string> top_values = {
    "format", "name", "currency", "as_of", "interest_rate", "trade_limit_mw", "value_of_lost_load"};
const std::vector<std::string> top_tables = {"delivery", "fleet",    "product",  "fuel",
                                             "carbon",   "producer", "consumer", "risk"};

// In TOML a line added at the end of a file belongs to its last table.
void refuse_stray_top_values(const Node& table) {
  for (const Node& entry : table.children) {
    if (entry.is(Node::Kind::table)) {
      // The keys below these are a file's own words.
      if (entry.name != "where" && entry.name != "fuels") refuse_stray_top_values(entry);
    } else if (!table.key.empty() && entry.name != "name" && entry.name != "format" &&
               std::ranges::count(top_values, entry.name) > 0) {
      entry.fail(fmt::format("unknown key; {} belongs at the top, before any [table]", entry.name));
    }
  }
}

// Returns the format.
int check_layout(const Node& root) {
  const Node* format = root.find("format");
  const double number = format != nullptr ? format->number() : latest_format;
  if (number != 1 && number != latest_format) {
    format->fail(fmt::format("is {}, and this version reads formats 1 and 2", format->spelling));
  }
  std::vector<std::string> known = top_values;
  known.insert(known.end(), top_tables.begin(), top_tables.end());
  root.allow(known, {"zone", "reserve"}, static_cast<int>(number));
  refuse_stray_top_values(root);
  return root.at("format").whole_number();
}

Delivery read_horizon(const Node& node, int format) {
  node.allow({"start", "periods", "period_minutes", "time_zone", "demand", "observed"},
             {"demand_scale"}, format);
  Delivery delivery;
  if (const Node* zone = node.find("time_zone")) {
    check_zone(*zone);
    delivery.time_zone = zone->text();
  }
  delivery.start = node.at("start").time(delivery.time_zone);
  delivery.periods = node.at("periods").whole_number();
  delivery.period_minutes = node.at("period_minutes").whole_number();
  return delivery;
}

Product read_product(const Node& node, const std::string& time_zone) {
  node.allow({"covers", "profile", "weekdays_only", "traded", "lead_hours", "spread", "impact"});
  Product product{.name = node.name};
  product.covers = static_cast<Covers>(node.at("covers").choice(covers_words));
  if (const Node* profile = node.find("profile")) {
    product.profile = static_cast<Profile>(profile->choice(profile_words));
  }
  if (const Node* weekdays = node.find("weekdays_only"))
    product.weekdays_only = weekdays->boolean();
  if (const Node* traded = node.find("traded")) product.traded = traded->time(time_zone);
  product.lead_hours = node.optional_number("lead_hours");
  product.spread = node.optional_number("spread").value_or(0);
  product.impact = node.optional_number("impact").value_or(0);
  return product;
}

// All that the contracts depend on.
void read_schedule(const Node& root, Market& market) {
  market.delivery = read_horizon(root.at("delivery"), market.format);
  market.as_of = root.at("as_of").time(market.delivery.time_zone);
  market.interest_rate = root.optional_number("interest_rate").value_or(0);
  for (const Node& node : root.at("product").entries()) {
    market.products.push_back(read_product(node, market.delivery.time_zone));
  }
  if (const Node* fuels = root.find("fuel")) {
    for (const Node& node : fuels->entries()) {
      node.allow({"unit", "price", "mwh_per_unit"}, {"traded", "plants", "availability_scale"},
                 market.format);
      const Node* traded = node.find("traded");
      market.fuels.push_back({.name = node.name,
                              .unit = node.text_or("unit", ""),
                              .traded = traded == nullptr || traded->boolean()});
    }
  }
  if (const Node* zones = root.find("zone")) {
    for (const Node& node : zones->entries()) market.zones.push_back({node.name});
  }
}

void read_players(const Node& root, Market& market) {
  for (const Node& node : root.at("producer").entries()) {
    node.allow({"risk_aversion"});
    market.producers.push_back({node.name, node.at("risk_aversion").number()});
  }
  const std::vector<Node>& consumers = root.at("consumer").entries();
  const NameIndex zones(checks::names_of(market.zones));
  for (const Node& node : consumers) {
    node.allow({"risk_aversion", "share", "retail_price"}, {"zone"}, market.format);
    const std::string zone = node.text_or("zone", "");
    const std::optional<int> found = zone.empty() ? std::nullopt : zones.find(zone);
    market.consumers.push_back({.name = node.name,
                                .risk_aversion = node.at("risk_aversion").number(),
                                .retail_price = node.optional_number("retail_price").value_or(0),
                                .zone = found ? zones.names()[*found] : zone});
  }
  for (int k = 0; k < consumers.size(); ++k) {
    Consumer& consumer = market.consumers[k];
    const auto buys_beside = [&](const Consumer& other) {
      return other.zone.empty() || consumer.zone.empty() || other.zone == consumer.zone;
    };
    const bool lone = std::ranges::count_if(market.consumers, buys_beside) == 1;
    consumer.share = lone ? consumers[k].optional_number("share").value_or(1)
                          : consumers[k].at("share").number();
  }
}

void read_prices(const Node& root, Market& market, Sources& sources) {
  for (Fuel& fuel : market.fuels) {
    const Node& node = root.at("fuel").at(fuel.name);
    if (fuel.traded) {
      fuel.price = read_price(node.at("price"), fuel.name, sources);
    } else if (const Node* price = node.find("price")) {
      price->fail("a fuel that is not traded has no price; give its plants a variable_cost");
    }
  }
  if (root.find("carbon") == nullptr)
    root.fail("carbon.price: is required, but missing; it may be 0");
  const Node& carbon = root.at("carbon");
  carbon.allow({"price"}, {"balance"}, market.format);
  market.carbon_price = read_price(carbon.at("price"), "carbon", sources);
  if (const Node* balance = carbon.find("balance"))
    market.carbon_balance = static_cast<CarbonBalance>(balance->choice(balance_words));
}

// What is given for the whole of a market with zones is read too, and `validate` refuses it.
void read_demands(const Node& root, Market& market, Sources& sources) {
  const Node& delivery = root.at("delivery");
  if (market.zones.empty() || delivery.find("demand") != nullptr)
    market.delivery.demand_mw = read_power(delivery.at("demand"), "demand_mw", sources);
  if (const Node* observed = delivery.find("observed"))
    market.delivery.observed = read_observed(*observed, sources);
  if (const Node* wanted = root.find("reserve")) market.reserve = reserve::read(*wanted, sources);
  for (powereq::Zone& zone : market.zones) {
    const Node& node = root.at("zone").at(zone.name);
    node.allow({"demand", "observed", "reserve", "demand_scale"});
    const Node* demand = node.find("demand");
    zone.demand_mw = demand != nullptr ? read_power(*demand, "demand_mw", sources)
                                       : std::vector<double>(market.delivery.periods);
    if (const Node* observed = node.find("observed"))
      zone.observed = read_observed(*observed, sources);
    if (const Node* wanted = node.find("reserve")) zone.reserve = reserve::read(*wanted, sources);
  }
}

void read_fleet(const Node& root, Market& market, Sources& sources) {
  std::vector<std::string> keys, since_2;
  for (const AssetKind* kind : asset_kinds()) {
    for (const auto& [name, format] : kind->keys()) {
      if (std::ranges::count(keys, name) + std::ranges::count(since_2, name) == 0)
        (format == 1 ? keys : since_2).push_back(name);
    }
  }
  keys.emplace_back("ramp_scale");
  const Node& fleet = root.at("fleet");
  fleet.allow(keys, since_2, market.format);
  market.ramp_scale = fleet.optional_number("ramp_scale").value_or(1);
  Roster roster;
  for (const AssetKind* kind : asset_kinds()) kind->read(root, sources, roster, market);
  if (const Node* inflow = fleet.find("inflow"); inflow != nullptr && market.stores.empty())
    inflow->fail("there is no store for it to fill; add fleet.storage");
  roster.read_series(fleet, sources);
}

void read_market(const Node& root, Market& market, Sources& sources, const Risk* known_risk) {
  market.name = root.text_or("name", "");
  market.currency = root.text_or("currency", "");
  market.trade_limit_mw = root.optional_number("trade_limit_mw");
  market.value_of_lost_load = root.optional_number("value_of_lost_load");
  read_schedule(root, market);
  sources.located([&] { validate_schedule(market); });
  read_players(root, market);
  read_prices(root, market, sources);
  read_demands(root, market, sources);
  read_fleet(root, market, sources);
  const Node* risk = root.find("risk");
  if (risk != nullptr && known_risk == nullptr) market.risk = read_risk(*risk, sources);
  sources.located([&] { validate(market); });
  apply_scales(root, market, sources);
  if (known_risk != nullptr) market.risk = *known_risk;
}

Node root_of(const ScenarioSource& source, Scenario& scenario) {
  if (const auto* file = std::get_if<std::filesystem::path>(&source)) {
    scenario.files.push_back(*file);
    return read_document(*file, scenario.warnings);
  }
  if (const auto* texts = std::get_if<ScenarioTexts>(&source)) {
    const auto found = texts->find("scenario.toml");
    if (found == texts->end()) throw InputError("scenario.toml: is not among the texts");
    return parse_document(found->second);
  }
  Node root = to_node({std::get<ScenarioValue::Keys>(source)}, "");
  root.rename({}, "");
  return root;
}

}  // namespace

Node root_with(const ScenarioSource& source, const std::vector<std::string>& settings,
               Scenario& scenario) {
  Node root = root_of(source, scenario);
  for (const std::string& setting : settings) apply_setting(root, setting, scenario.warnings);
  scenario.market.settings = settings;
  return root;
}

void read_keys(const ScenarioSource& source, const Node& root, Scenario& scenario,
               std::vector<FileReading>& readings, const Risk* known_risk) {
  scenario.market.format = check_layout(root);
  const auto* file = std::get_if<std::filesystem::path>(&source);
  Sources sources(file != nullptr ? file->parent_path() : "", std::get_if<ScenarioTexts>(&source),
                  root, scenario, readings);
  read_market(root, scenario.market, sources, known_risk);
}

Scenario read_again(const ScenarioSource& source, const std::vector<std::string>& settings,
                    const std::optional<Scenario>& first) {
  Scenario scenario;
  const Node root = root_with(source, settings, scenario);
  std::vector<FileReading> readings;
  read_keys(source, root, scenario, readings, first ? &first->market.risk : nullptr);
  if (!first) return scenario;
  // Those of the file of risk, which was not opened.
  for (const auto& read : first->files) {
    if (std::ranges::count(scenario.files, read) > 0) continue;
    scenario.files.push_back(read);
    for (const std::string& warning : first->warnings) {
      if (warning.starts_with(read.string())) scenario.warnings.push_back(warning);
    }
  }
  return scenario;
}

}  // namespace input

Scenario read_scenario(const std::filesystem::path& file,
                       const std::vector<std::string>& settings) {
  std::vector<FileReading> readings;
  return check_scenario(file, settings, readings);
}

Scenario check_scenario(const std::filesystem::path& file, const std::vector<std::string>& settings,
                        std::vector<FileReading>& readings) {
  Scenario scenario;
  input::read_keys(file, input::root_with(file, settings, scenario), scenario, readings);
  return scenario;
}

Scenario load_scenario(const ScenarioSource& source, const ScenarioValue::Keys& settings) {
  Scenario scenario;
  input::Node root = input::root_of(source, scenario);
  for (const auto& [key, value] : settings)
    input::apply_setting(root, key, value, scenario.warnings);
  std::vector<FileReading> readings;
  input::read_keys(source, root, scenario, readings);
  return scenario;
}

}  // namespace powereq
