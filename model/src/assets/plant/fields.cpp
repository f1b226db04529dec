// The plant's columns, and what follows from the list of them.
#include "assets/plant/plants.hpp"
#include "assets/plant/terms.hpp"

namespace powereq {
namespace {

constexpr checks::Interval share_either_way = {-1, 1};

std::vector<Field<Plant>> thermal_columns() {
  using namespace checks;
  return {
      {.name = "name",
       .member = &Plant::name,
       .meaning = name_field<Plant>().meaning,
       .required = true,
       .usual_headers = {"gen_uid", "unit", "unit_name", "unit_id", "id", "generator", "plant",
                         "plant_name", "station"}},
      owner_field<Plant>(),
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
       .required = true,
       .if_absent = "required; 0 for a fuel that is not traded",
       .plain = false},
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
       .at_most = "capacity_mw",
       .if_absent = "the first period has no ramp limit",
       .other_names = {"initial"}},
      {.name = "min_stable_mw",
       .member = &Plant::min_stable_mw,
       .meaning = "the least output when all of it is online; needs a start-up or no-load cost",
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

std::vector<Field<Plant>> further_columns() {
  using namespace checks;
  return {
      zone_field<Plant>(),
      profile_field<Plant>(),
      availability_field<Plant>(),
      {.name = "must_run",
       .member = &Plant::must_run,
       .meaning = "the least output; if negative, it can take power",
       .unit = "fraction of capacity",
       .range = share_either_way},
      {.name = "quadratic_cost",
       .member = &Plant::quadratic_cost,
       .meaning = "the cost an hour is this times the square of output",
       .unit = "per MWh per MW",
       .range = not_negative},
      {.name = "cost_rise",
       .member = &Plant::cost_rise,
       .meaning = "the rise of marginal cost from no output to full",
       .unit = "fraction of the fuel and carbon cost",
       .range = not_negative},
      {.name = "no_load_cost",
       .member = &Plant::no_load_cost,
       .meaning = "the cost of being online",
       .unit = "per MW online an hour",
       .range = not_negative},
      {.name = "startup_cost_per_mw",
       .member = &Plant::startup_cost_per_mw,
       .meaning = "used where `startup_cost` has no value",
       .unit = "per MW started",
       .range = not_negative},
      {.name = "min_stable_fraction",
       .member = &Plant::min_stable_fraction,
       .meaning = "used where `min_stable_mw` has no value",
       .unit = "fraction of what is online",
       .range = fraction},
      {.name = "initial_online_mw",
       .member = &Plant::initial_online_mw,
       .meaning = "online capacity just before the first period",
       .unit = "MW",
       .range = not_negative,
       .at_most = "capacity_mw",
       .if_absent = "0 if `initial_mw` is 0, and otherwise all of it"},
  };
}

std::vector<Field<Plant>> plant_columns() {
  std::vector<Field<Plant>> columns = thermal_columns();
  std::ranges::copy(further_columns(), std::back_inserter(columns));
  return columns;
}

}  // namespace

const Fields<Plant>& plant_fields() {
  static const Fields<Plant> fields = {.key = "plants",
                                       .noun = "plant",
                                       .columns = plant_columns(),
                                       .series = {availability_series<Plant>(),
                                                  {"must_run", &Plant::must_run_by_period,
                                                   share_either_way, "a fraction from -1 to 1"},
                                                  variable_cost_series<Plant>()},
                                       .other_columns = {"efficiency"},
                                       .required = true};
  return fields;
}

void Plants::validate_rest(const Market& market, const Plant& plant,
                           const std::string& place) const {
  using namespace checks;
  known(plant.fuel, names_of(market.fuels), place + "fuel", "fuel");
  zone(market, plant.zone, place + "zone");
  if (plant.startup_cost > 0 && plant.capacity_mw == 0) {
    refuse(place + "startup_cost", "a plant with no capacity cannot have one");
  }
  const bool takes_power = least_share(plant) < 0;
  number(plant.initial_mw.value_or(0), {.low = takes_power ? -plant.capacity_mw : 0}, place,
         "initial_mw");
  if (!takes_power) return;
  if (market.fuels[index_of(market.fuels, plant.fuel)].traded) {
    refuse(place + "must_run",
           "is negative, so the plant would make fuel out of power; give it a fuel "
           "with traded = false");
  }
  if (is_committed(plant)) {
    refuse(place + "must_run",
           "is negative, which a plant with a start-up or no-load cost cannot be");
  }
}

void Plants::cut_ends(Plant& plant, int first_period) const {
  if (first_period == 0) return;
  plant.initial_mw.reset();
  plant.initial_online_mw.reset();
}

}  // namespace powereq
