// The keys of a scenario. What must hold between their values is left to `validate`.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "assets/kinds.hpp"
#include "assets/reserve/reserve.hpp"
#include "market/limits.hpp"
#include "powereq/scenario.hpp"
#include "powereq/scenario_data.hpp"
#include "scenario/parts.hpp"
#include "scenario/snapshot.hpp"
#include "sources/settings.hpp"

namespace powereq {
namespace input {
namespace {

const std::vector<std::string> top_values = {
    "format",        "name",           "currency",           "as_of",
    "interest_rate", "trade_limit_mw", "value_of_lost_load", "omissions"};
const std::vector<std::string> top_tables = {"delivery", "fleet",    "product", "fuel", "carbon",
                                             "producer", "consumer", "risk",    "zone", "reserve"};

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

// Every key acts in every format. The number only tells a release that a file is too new for it.
void check_layout(const Node& root) {
  const Node* format = root.find("format");
  if (format != nullptr && (format->whole_number() < 1 || format->whole_number() > latest_format)) {
    format->fail(fmt::format("is {}, and this version reads formats 1 to {}", format->spelling,
                             latest_format));
  }
  std::vector<std::string> known = top_values;
  known.insert(known.end(), top_tables.begin(), top_tables.end());
  root.allow(known);
  refuse_stray_top_values(root);
  if (!root.origin.empty()) root.at("format");  // Only a file outlives the release that reads it.
}

Delivery read_horizon(const Node& node) {
  node.allow(
      {"start", "periods", "period_minutes", "time_zone", "demand", "observed", "demand_scale"});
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
  market.delivery = read_horizon(root.at("delivery"));
  market.as_of = root.at("as_of").time(market.delivery.time_zone);
  market.interest_rate = root.optional_number("interest_rate").value_or(0);
  for (const Node& node : root.at("product").entries()) {
    market.products.push_back(read_product(node, market.delivery.time_zone));
  }
  if (const Node* fuels = root.find("fuel")) {
    for (const Node& node : fuels->entries()) {
      node.allow({"unit", "price", "mwh_per_unit", "traded", "plants", "availability_scale"});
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
    node.allow({"risk_aversion", "share", "retail_price", "zone"});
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
  carbon.allow({"price", "balance"});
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
  std::vector<std::string> keys;
  for (const AssetKind* kind : asset_kinds()) {
    for (const std::string& key : kind->keys()) {
      if (std::ranges::count(keys, key) == 0) keys.push_back(key);
    }
  }
  keys.insert(keys.end(), {"ramp_scale", "share_periods"});
  const Node& fleet = root.at("fleet");
  fleet.allow(keys);
  if (const Node* shares = fleet.find("share_periods")) market.share_periods = shares->boolean();
  market.ramp_scale = fleet.optional_number("ramp_scale").value_or(1);
  Roster roster;
  for (const AssetKind* kind : asset_kinds()) kind->read(root, sources, roster, market);
  if (const Node* inflow = fleet.find("inflow"); inflow != nullptr && market.stores.empty())
    inflow->fail("there is no store for it to fill; add fleet.storage");
  roster.read_series(fleet, sources);
}

// A slip in a setting must not add a name that nothing uses, and leave the intended one as it was.
void refuse_unused_names(const Node& root, const Market& market) {
  std::map<std::string, std::set<std::string>> used;  // By table.
  for (const Plant& plant : market.plants) used["fuel"].insert(plant.fuel);
  for (const Consumer& consumer : market.consumers) used["zone"].insert(consumer.zone);
  for (const Activity& activity : all_activities(market)) {
    used["producer"].insert(market.producers[activity.owner].name);
    for (const Yield& yield : activity.yields) {
      if (yield.commodity < market.zones.size())
        used["zone"].insert(market.zones[yield.commodity].name);
    }
  }
  for (const char* table : {"fuel", "zone", "producer"}) {
    const Node* names = root.find(table);
    if (names == nullptr) continue;
    for (const Node& added : names->entries()) {
      if (!added.is_singled_out || used[table].contains(added.name)) continue;
      std::vector<std::string> others = child_names(*names);
      std::erase(others, added.name);
      throw InputError(with_origin(
          added.origin,
          fmt::format("there is no {0} {1}, and no asset names it{2}. To add it even so, set the "
                      "whole table: {0}.{3}={{...}}",
                      table, quote(added.name),
                      others.empty() ? "" : "; there is " + quote_list(others),
                      toml_key(added.name))));
    }
  }
}

void read_market(const Node& root, Market& market, Sources& sources, const Risk* known_risk) {
  market.name = root.text_or("name", "");
  market.currency = root.text_or("currency", "");
  market.trade_limit_mw = root.optional_number("trade_limit_mw");
  market.value_of_lost_load = root.optional_number("value_of_lost_load");
  if (const Node* omissions = root.find("omissions")) market.omissions = omissions->texts();
  read_schedule(root, market);
  sources.located([&] { validate_schedule(market); });
  read_players(root, market);
  read_prices(root, market, sources);
  read_demands(root, market, sources);
  read_fleet(root, market, sources);
  const Node* risk = root.find("risk");
  if (risk != nullptr && known_risk == nullptr) market.risk = read_risk(*risk, sources);
  sources.located([&] { validate(market); });
  refuse_unused_names(root, market);
  apply_scales(root, market, sources);
  if (known_risk != nullptr) market.risk = *known_risk;
}

Node root_of(const ScenarioSource& source, Scenario& scenario) {
  if (const auto* file = std::get_if<std::filesystem::path>(&source)) {
    scenario.files.push_back(*file);
    return read_document(*file);
  }
  if (const auto* texts = std::get_if<ScenarioTexts>(&source)) {
    const auto found = texts->find("scenario.toml");
    if (found == texts->end()) throw InputError("scenario.toml: is not among the texts");
    Node root = parse_document(found->second);
    restore_frames(root, *texts);
    return root;
  }
  Node root = to_node({std::get<ScenarioValue::Keys>(source)}, "");
  root.rename({}, "");
  return root;
}

}  // namespace

Node root_with(const ScenarioSource& source, const std::vector<std::string>& settings,
               Scenario& scenario) {
  Node root = root_of(source, scenario);
  for (const std::string& setting : settings) apply_setting(root, setting);
  scenario.market.settings = settings;
  return root;
}

void read_keys(const ScenarioSource& source, const Node& root, Scenario& scenario,
               std::vector<FileReading>& readings, const Risk* known_risk) {
  check_layout(root);
  const auto* file = std::get_if<std::filesystem::path>(&source);
  Sources sources(file != nullptr ? file->parent_path() : "", std::get_if<ScenarioTexts>(&source),
                  root, scenario, readings);
  read_market(root, scenario.market, sources, known_risk);
  scenario.market.warnings = scenario.warnings;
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
  Scenario scenario;
  input::read_keys(file, input::root_with(file, settings, scenario), scenario, readings);
  return scenario;
}

Scenario check_scenario(const std::filesystem::path& file, const std::vector<std::string>& settings,
                        std::vector<FileReading>& readings) {
  Scenario scenario;
  input::read_keys(file, input::root_with(file, settings, scenario), scenario, readings);
  reserve::refuse_unheld(scenario.market);
  return scenario;
}

Scenario load_scenario(const ScenarioSource& source, const ScenarioValue::Keys& settings,
                       ScenarioTexts* as_read) {
  Scenario scenario;
  input::Node root = input::root_of(source, scenario);
  for (const auto& [key, value] : settings) input::apply_setting(root, key, value);
  std::vector<FileReading> readings;
  input::read_keys(source, root, scenario, readings);
  if (as_read != nullptr) *as_read = input::snapshot(source, root, readings);
  return scenario;
}

}  // namespace powereq
