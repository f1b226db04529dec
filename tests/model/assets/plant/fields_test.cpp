// Every field in the plant's list is in the manual, survives a round trip through files, and is
// refused outside its range. A new field needs nothing added here.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "assets/plant/plants.hpp"
#include "powereq/scenario.hpp"
#include "support/files.hpp"
#include "support/markets.hpp"

namespace powereq {
namespace {

using testing::two_plants;

void set(Plant& plant, const Field<Plant>& field, double value) {
  if (const auto* member = std::get_if<double Plant::*>(&field.member)) plant.** member = value;
  if (const auto* member = std::get_if<std::optional<double> Plant::*>(&field.member)) {
    plant.** member = value;
  }
}

std::string if_absent(const Field<Plant>& field) {
  if (field.required) return "required";
  return field.if_absent.empty() ? fmt::to_string(field.number(Plant{}).value()) : field.if_absent;
}

TEST(PlantFields, AreTheManualsTable) {
  std::string table = "| Column | Meaning | Unit | If absent |\n|---|---|---|---|\n";
  for (const Field<Plant>& field : plant_fields().columns) {
    table += fmt::format("| `{}` | {} |{}| {} |\n", field.name, field.meaning,
                         field.unit.empty() ? " " : " " + field.unit + " ", if_absent(field));
  }
  const std::string manual = testing::read_text(testing::source_path("docs/scenario.md"));
  EXPECT_NE(manual.find(table + "\n"), std::string::npos) << "docs/scenario.md needs:\n" << table;
}

TEST(PlantFields, EachReadBackAsTheyWereWritten) {
  Market market = two_plants({50, 60});
  double value = 0.9;  // Falling, so that none exceeds an earlier field that bounds it.
  for (const auto& field : plant_fields().columns) set(market.plants[1], field, value *= 0.9);
  for (const auto& field : plant_fields().series) market.plants[1].*field.member = {0.25, 0.5};
  const testing::ScratchFolder folder;
  write_scenario(market, folder.path());
  const Market read = read_scenario(folder.path() / "scenario.toml").market;
  for (int r = 0; r < market.plants.size(); ++r) {
    for (const auto& field : plant_fields().columns) {
      EXPECT_EQ(field.number(read.plants[r]), field.number(market.plants[r])) << field.name;
    }
    for (const auto& field : plant_fields().series) {
      EXPECT_EQ(read.plants[r].*field.member, market.plants[r].*field.member) << field.name;
    }
  }
}

TEST(PlantFields, AreRefusedOutsideTheirRanges) {
  for (const Field<Plant>& field : plant_fields().columns) {
    if (field.is_text()) continue;
    for (const double value : {field.range.low - 1, 2 * field.range.high, std::nan("")}) {
      Market market = two_plants({50});
      set(market.plants[0], field, value);
      try {
        validate(market);
        ADD_FAILURE() << field.name << " = " << value << " was accepted";
      } catch (const InputError& error) {
        EXPECT_CONTAINS(error.what(), "', " + field.name + ": must be");
      }
    }
  }
}

}  // namespace
}  // namespace powereq
