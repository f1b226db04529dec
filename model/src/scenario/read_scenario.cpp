// The keys of a scenario. What must hold between their values is left to `validate`.
#include <fmt/format.h>

#include <algorithm>

#include "assets/kinds.hpp"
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

void check_layout(const Node& root) {
  const Node* format = root.find("format");
  if (format != nullptr && format->number() != 1) {
    format->fail(fmt::format("is {}, and this version reads format 1", format->spelling));
  }
  std::vector<std::string> known = top_values;
  known.insert(known.end(), top_tables.begin(), top_tables.end());
  root.allow(known);
  refuse_stray_top_values(root);
  root.at("format");
}

Delivery read_horizon(const Node& node) {
  node.allow({"start", "periods", "period_minutes", "time_zone", "demand", "observed"});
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
      node.allow({"unit", "price", "mwh_per_unit"});
      market.fuels.push_back({.name = node.name, .unit = node.text_or("unit", "")});
    }
  }
}

void read_players(const Node& root, Market& market) {
  for (const Node& node : root.at("producer").entries()) {
    node.allow({"risk_aversion"});
    market.producers.push_back({node.name, node.at("risk_aversion").number()});
  }
  const std::vector<Node>& consumers = root.at("consumer").entries();
  for (const Node& node : consumers) {
    node.allow({"risk_aversion", "share", "retail_price"});
    const bool lone = consumers.size() == 1;
    market.consumers.push_back(
        {.name = node.name,
         .risk_aversion = node.at("risk_aversion").number(),
         .share = lone ? node.optional_number("share").value_or(1) : node.at("share").number(),
         .retail_price = node.optional_number("retail_price").value_or(0)});
  }
}

void read_prices(const Node& root, Market& market, Sources& sources) {
  for (Fuel& fuel : market.fuels) {
    fuel.price = read_price(root.at("fuel").at(fuel.name).at("price"), fuel.name, sources);
  }
  if (root.find("carbon") == nullptr)
    root.fail("carbon.price: is required, but missing; it may be 0");
  root.at("carbon").allow({"price"});
  market.carbon_price = read_price(root.at("carbon").at("price"), "carbon", sources);
}

void read_fleet(const Node& root, Market& market, Sources& sources) {
  std::vector<std::string> keys;
  for (const AssetKind* kind : asset_kinds())
    std::ranges::copy(kind->keys(), std::back_inserter(keys));
  keys.emplace_back("ramp_scale");
  root.at("fleet").allow(keys);
  market.ramp_scale = root.at("fleet").optional_number("ramp_scale").value_or(1);
  for (const AssetKind* kind : asset_kinds()) kind->read(root, sources, market);
}

void read_market(const Node& root, Market& market, Sources& sources) {
  market.name = root.text_or("name", "");
  market.currency = root.text_or("currency", "");
  market.trade_limit_mw = root.optional_number("trade_limit_mw");
  market.value_of_lost_load = root.optional_number("value_of_lost_load");
  read_schedule(root, market);
  sources.located([&] { validate_schedule(market); });
  read_players(root, market);
  read_prices(root, market, sources);

  const Node& delivery = root.at("delivery");
  market.delivery.demand_mw = read_demand(delivery.at("demand"), sources);
  if (const Node* observed = delivery.find("observed")) {
    market.delivery.observed = read_observed(*observed, sources);
  }
  read_fleet(root, market, sources);
  if (const Node* risk = root.find("risk")) market.risk = read_risk(*risk, sources);
  sources.located([&] { validate(market); });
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

void read_keys(const ScenarioSource& source, const Node& root, Scenario& scenario,
               std::vector<FileReading>& readings) {
  check_layout(root);
  const auto* file = std::get_if<std::filesystem::path>(&source);
  Sources sources(file != nullptr ? file->parent_path() : "", std::get_if<ScenarioTexts>(&source),
                  root, scenario, readings);
  read_market(root, scenario.market, sources);
}

}  // namespace
}  // namespace input

Scenario read_scenario(const std::filesystem::path& file,
                       const std::vector<std::string>& settings) {
  std::vector<FileReading> readings;
  return check_scenario(file, settings, readings);
}

Scenario check_scenario(const std::filesystem::path& file, const std::vector<std::string>& settings,
                        std::vector<FileReading>& readings) {
  Scenario scenario;
  input::Node root = input::root_of(file, scenario);
  for (const std::string& setting : settings) {
    input::apply_setting(root, setting, scenario.warnings);
  }
  input::read_keys(file, root, scenario, readings);
  scenario.market.settings = settings;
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
