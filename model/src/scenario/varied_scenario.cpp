#include "powereq/varied_scenario.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "scenario/numeric_keys.hpp"
#include "scenario/parts.hpp"
#include "sources/settings.hpp"

namespace powereq {

struct VariedScenario::Document {
  ScenarioSource source;
  input::Node root;

  /// A file of risk has no numeric key, and is slow to read and check, so `first` lends its own.
  Scenario read(const ScenarioValue::Keys& settings, const Market& first) const {
    Scenario scenario;
    input::Node changed = root;
    for (const auto& [key, value] : settings) input::apply_setting(changed, key, value);
    const auto is_of_risk = [](const auto& setting) { return setting.name.starts_with("risk."); };
    const bool lends = !std::holds_alternative<ParametricRisk>(first.risk) &&
                       std::ranges::none_of(settings, is_of_risk);
    std::vector<FileReading> readings;
    input::read_keys(source, changed, scenario, readings, lends ? &first.risk : nullptr);
    return scenario;
  }

  /// Throws InputError unless the key can vary. Adds the warnings that setting it draws.
  void check(const input::FoundKey& found, Scenario& scenario) const {
    const auto refuse = [&](const std::string& cause) {
      throw InputError(input::with_origin(root.origin, found.key.name + ": " + cause));
    };
    if (!found.objection.empty() && !found.is_absent) refuse(found.objection);
    if (found.is_stated) return;
    const Scenario with_key = read({{found.key.name, {found.key.value}}}, scenario.market);
    if (found.is_absent) refuse(found.objection);
    for (const std::string& warning : with_key.warnings) {
      if (std::ranges::count(scenario.warnings, warning) == 0) scenario.warnings.push_back(warning);
    }
  }

  std::vector<NumericKey> keys_of(const std::string& pattern, Scenario& scenario) const {
    std::vector<input::FoundKey> all = input::find_keys(root, pattern);
    const auto can_vary = [](const input::FoundKey& found) {
      return found.is_stated && found.objection.empty();
    };
    if (std::ranges::any_of(all, can_vary)) std::erase_if(all, std::not_fn(can_vary));
    std::vector<NumericKey> keys;
    std::string refusal;
    for (const input::FoundKey& found : all) {
      try {
        check(found, scenario);
        keys.push_back(found.key);
      } catch (const InputError& error) {
        if (refusal.empty()) refusal = error.what();
      }
    }
    if (all.empty()) refusal = input::with_origin(root.origin, pattern + ": * stands for no name");
    if (keys.empty()) throw InputError(refusal);
    return keys;
  }
};

VariedScenario::VariedScenario(ScenarioSource source, const std::vector<std::string>& settings,
                               const std::vector<std::string>& keys) {
  input::Node root = input::root_with(source, settings, scenario_);
  std::vector<FileReading> readings;
  input::read_keys(source, root, scenario_, readings);
  document_ = std::make_shared<Document>(Document{std::move(source), std::move(root)});
  for (const std::string& pattern : keys) {
    if (pattern.find('=') != std::string::npos)
      throw InputError(fmt::format("{}: name the key alone, with no value", input::quote(pattern)));
    for (NumericKey& key : document_->keys_of(pattern, scenario_)) {
      if (std::ranges::count(keys_, key.name, &NumericKey::name) == 0)
        keys_.push_back(std::move(key));
    }
  }
  scenario_.market.warnings = scenario_.warnings;
}

const ScenarioSource& VariedScenario::source() const { return document_->source; }

std::vector<double> VariedScenario::values() const {
  std::vector<double> all;
  for (const NumericKey& key : keys_) all.push_back(key.value);
  return all;
}

Market VariedScenario::market_with(std::span<const double> values) const {
  if (values.size() != keys_.size())
    throw InputError(fmt::format("there are {} values for {} keys", values.size(), keys_.size()));
  ScenarioValue::Keys settings;
  for (size_t k = 0; k < keys_.size(); ++k) {
    if (values[k] != keys_[k].value) settings.push_back({keys_[k].name, {values[k]}});
  }
  return settings.empty() ? scenario_.market : document_->read(settings, scenario_.market).market;
}

}  // namespace powereq
