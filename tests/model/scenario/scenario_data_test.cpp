#include "powereq/scenario_data.hpp"

#include <gtest/gtest.h>

#include "powereq/generate.hpp"
#include "support/files.hpp"
#include "support/refusal.hpp"

namespace powereq {
namespace {

using Keys = ScenarioValue::Keys;

ScenarioValue words(const char* text) { return {std::string(text)}; }
ScenarioValue frame(const char* csv) { return {ScenarioValue::Frame{csv}}; }
ScenarioValue keys(Keys entries) { return {std::move(entries)}; }

Keys keys_in_memory() {
  const ScenarioValue neutral = keys({{"one", keys({{"risk_aversion", {0.0}}})}});
  return {
      {"format", {1.0}},
      {"name", {}},
      {"as_of", words("2024-01-01")},
      {"delivery",
       keys({{"start", words("2024-01-15")},
             {"periods", {2.0}},
             {"period_minutes", {60.0}},
             {"demand", frame("time,demand_mw\n2024-01-15 00:00,5\n2024-01-15 01:00,7")}})},
      {"fleet",
       keys({{"plants", frame("name,fuel,capacity_mw,fuel_per_mwh,co2_per_mwh\na,gas,9,2,0")}})},
      {"product", keys({{"spot", keys({{"covers", words("period")}, {"lead_hours", {0.0}}})}})},
      {"fuel", keys({{"gas", keys({{"price", {30.0}}})}})},
      {"carbon", keys({{"price", {0.0}}})},
      {"producer", neutral},
      {"consumer", keys({{"town", keys({{"risk_aversion", {0.0}}})}})}};
}

std::string refusal_of(const Keys& settings) {
  try {
    load_scenario(keys_in_memory(), settings);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(ScenarioData, KeysAndFramesNeedNoFile) {
  const Scenario scenario = load_scenario(keys_in_memory(), {{"delivery.demand.scale", {2.0}}});
  EXPECT_EQ(scenario.market.delivery.demand_mw, (std::vector<double>{10, 14}));
  EXPECT_EQ(scenario.market.plants.at(0).capacity_mw, 9);
  EXPECT_TRUE(scenario.files.empty());
}

TEST(ScenarioData, AMessageNamesTheKeyAndTheRowFromZero) {
  const char* twins = "time,demand_mw,note\n2024-01-15 00:00,5,\"two\nlines\"\n2024-01-15 01:00,x,";
  EXPECT_EQ(refusal_of({{"delivery.demand", frame(twins)}}),
            "delivery.demand, row 1, column 'demand_mw': 'x' is not a finite number");
  EXPECT_EQ(refusal_of({{"as_of", {}}}), "as_of: is required, but missing");
  EXPECT_EQ(refusal_of({{"name", frame("a")}}),
            "setting 'name=...': name: must be text in quotes, not a frame");
  EXPECT_TRUE(refusal_of({{"product.*.sprad", {0.5}}})
                  .starts_with("setting 'product.*.sprad=0.5': product.spot.sprad: unknown key"));
}

TEST(ScenarioData, TextsAreTheFilesThatWouldBeWritten) {
  const Market market = generate({.plants = 3, .periods = 4, .risk = RiskForm::factors});
  const testing::ScratchFolder folder;
  write_scenario(market, folder.path());
  ScenarioTexts texts = scenario_texts(market);
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), texts.size());
  for (const auto& [name, text] : texts) EXPECT_EQ(text, testing::read_text(folder.path() / name));
  EXPECT_EQ(load_scenario(texts).market.delivery.demand_mw, market.delivery.demand_mw);
  texts.erase("plants.csv");
  EXPECT_REFUSAL(load_scenario(texts), "fleet.plants", "plants.csv");
}

}  // namespace
}  // namespace powereq
