// The plant's columns, and what follows from the list of them.
#include "assets/plant/plants.hpp"
#include "assets/plant/terms.hpp"
#include "base/names.hpp"

namespace powereq {
namespace {

std::vector<Field<Plant>> plant_columns() {
  using namespace checks;
  return {
      {.name = "name",
       .member = &Plant::name,
       .meaning = "distinct, whatever the case",
       .required = true,
       .usual_headers = {"gen_uid", "unit", "unit_name", "unit_id", "id", "generator", "plant",
                         "plant_name", "station"}},
      {.name = "owner",
       .member = &Plant::owner,
       .meaning = "one of the producers",
       .if_absent = "required with several producers",
       .usual_headers = {"company", "operator"}},
      {.name = "fuel",
       .member = &Plant::fuel,
       .meaning = "one of the scenario's fuels",
       .required = true,
       .usual_headers = {"fueltype", "fuel_type", "energy_source", "primary_fuel", "carrier"}},
      {.name = "capacity_mw",
       .member = &Plant::capacity_mw,
       .meaning = "the most that it can give",
       .unit = "MW",
       .range = not_negative,
       .required = true,
       .usual_headers = {"pmax_mw", "pmax", "p_max", "p_nom", "capacity_net_bnetza",
                         "net_capacity_mw", "installed_capacity_mw", "mw"}},
      {.name = "fuel_per_mwh",
       .member = &Plant::fuel_per_mwh,
       .meaning = "fuel burnt",
       .unit = "units of fuel per MWh",
       .range = not_negative,
       .if_absent = "1 / (`efficiency` × `mwh_per_unit`)",
       .plain = false},
      {.name = "co2_per_mwh",
       .member = &Plant::co2_per_mwh,
       .meaning = "emissions",
       .unit = "tonnes per MWh",
       .required = true},
      {.name = "ramp_up_mw_per_min",
       .member = &Plant::ramp_up_mw_per_min,
       .meaning = "the fastest rise of output",
       .unit = "MW a minute",
       .range = positive,
       .if_absent = "no limit",
       .other_names = {"ramp"}},
      {.name = "ramp_down_mw_per_min",
       .member = &Plant::ramp_down_mw_per_min,
       .meaning = "its fastest fall",
       .unit = "MW a minute",
       .range = positive,
       .if_absent = "no limit",
       .other_names = {"ramp"}},
      {.name = "variable_cost",
       .member = &Plant::variable_cost,
       .meaning = "besides fuel and carbon",
       .unit = "per MWh",
       .other_names = {"marginal_cost", "variable", "vom"}},
      {.name = "initial_mw",
       .member = &Plant::initial_mw,
       .meaning = "output just before the first period",
       .unit = "MW",
       .range = not_negative,
       .at_most = "capacity_mw",
       .if_absent = "the first period has no ramp limit",
       .other_names = {"initial"}},
      {.name = "min_stable_mw",
       .member = &Plant::min_stable_mw,
       .meaning = "the least output when all of it is online; acts only with a start-up cost",
       .unit = "MW",
       .range = not_negative,
       .at_most = "capacity_mw",
       .other_names = {"min_mw", "p_min"}},
      {.name = "startup_cost",
       .member = &Plant::startup_cost,
       .meaning = "the cost of bringing it online",
       .unit = "per start of the whole plant",
       .range = not_negative,
       .other_names = {"start_cost", "start_up_cost"}},
  };
}

}  // namespace

const Fields<Plant>& plant_fields() {
  static const Fields<Plant> fields = {.key = "plants",
                                       .noun = "plant",
                                       .columns = plant_columns(),
                                       .series = {{"availability", &Plant::availability,
                                                   checks::fraction, "a fraction from 0 to 1"}},
                                       .other_columns = {"efficiency"}};
  return fields;
}

const AssetKind* Plants::kind() {
  static const Plants plants;
  return &plants;
}

std::vector<std::string> Plants::keys() const { return plant_fields().keys(); }

std::vector<FleetTable> Plants::tables(const Market& market) const {
  return plant_fields().tables(market.plants);
}

void Plants::validate(const Market& market) const {
  using namespace checks;
  validate_fleet_size(std::ssize(market.plants), market.delivery.periods);
  number(market.ramp_scale, positive, "fleet.ramp_scale");
  distinct(names_of(market.plants), "fleet.plants");
  const std::vector<std::string> fuels = names_of(market.fuels);
  const std::vector<std::string> producers = names_of(market.producers);
  for (const Plant& plant : market.plants) {
    const std::string place = "plant " + input::quote(plant.name) + ", ";
    known(plant.fuel, fuels, place + "fuel", "fuel");
    owner(plant.owner, producers, place + "owner");
    plant_fields().validate(market, plant, place);
    if (plant.startup_cost > 0 && plant.capacity_mw == 0) {
      refuse(place + "startup_cost", "a plant with no capacity cannot have one");
    }
  }
}

void Plants::cut(Market& window, int first_period) const {
  for (Plant& plant : window.plants) {
    for (const auto& field : plant_fields().series) {
      cut_series(plant.*field.member, first_period, window.delivery.periods);
    }
    if (first_period > 0) plant.initial_mw.reset();
  }
}

std::vector<int> Plants::owners(const Market& market) const {
  std::vector<int> owners;
  for (const Plant& plant : market.plants) owners.push_back(producer_index(market, plant.owner));
  return owners;
}

}  // namespace powereq
