// The columns of the storage file.
#include "assets/interface/asset_file.hpp"
#include "assets/storage/stores.hpp"

namespace powereq {
namespace {

std::vector<Field<Store>> store_ratings() {
  using namespace checks;
  constexpr Interval efficiency = {.low = 0, .high = 1, .open_below = true};
  return {
      name_field<Store>("store|battery|plant|station"),
      owner_field<Store>(),
      zone_field<Store>(),
      {.name = "discharge_mw",
       .member = &Store::discharge_mw,
       .meaning = "the most that it can give",
       .unit = "MW",
       .range = not_negative,
       .required = true,
       .measure = "MW",
       .synonyms = "(max)?(discharg(e|ing)|turbine)(power|capacity)?|(max|rated)?power(capacity|"
                   "rating)?|capacity:|pnom|pmax|:",
       .hint = "power|_mw_"},
      {.name = "energy_mwh",
       .member = &Store::energy_mwh,
       .meaning = "the most that it can hold",
       .unit = "MWh",
       .range = not_negative,
       .required = true,
       .measure = "MWh",
       .synonyms = "(max)?energy(capacity)?|(storage|reservoir)?(capacity|volume)?:|enom",
       .hint = "energy|_mwh_"},
      {.name = "charge_mw",
       .member = &Store::charge_mw,
       .meaning = "the most that it can take; 0 for a reservoir",
       .unit = "MW",
       .range = not_negative,
       .if_absent = "`discharge_mw`",
       .measure = "MW",
       .relative_to = "discharge_mw",
       .synonyms = "(max)?(charg(e|ing)|pump(ing)?)(power|capacity)?"},
      {.name = "charge_efficiency",
       .member = &Store::charge_efficiency,
       .meaning = "the share of what it takes that is stored",
       .range = efficiency,
       .measure = "fraction",
       .synonyms = "(charg(e|ing)|pump(ing)?)eff(iciency)?|(eff(iciency)?|eta)(charg(e|ing)|pump("
                   "ing)?|store|in|up)",
       .hint = "^(?!.*(dis|out|down|turb|gen)).*(_eff|_rte_|round_?trip)"},
      {.name = "discharge_efficiency",
       .member = &Store::discharge_efficiency,
       .meaning = "the share of what it draws that it gives",
       .range = efficiency,
       .measure = "fraction",
       .synonyms = "(discharg(e|ing)|turbine)eff(iciency)?|(eff(iciency)?|eta)(discharg(e|ing)|"
                   "turbine|dispatch|out|down)",
       .hint = "^(?=.*_eff).*(dis|out|down|turb|gen)"},
      {.name = "loss_per_hour",
       .member = &Store::loss_per_hour,
       .meaning = "the share of its energy that it loses",
       .unit = "an hour",
       .range = fraction,
       .measure = "fraction/h",
       .synonyms = "standingloss|(selfdischarge(rate)?|(standing)?loss(es)?):",
       .hint = "loss|self_?disch"},
  };
}

std::vector<Field<Store>> store_columns() {
  using namespace checks;
  std::vector<Field<Store>> columns = store_ratings();
  columns.insert(
      columns.end(),
      {
          {.name = "initial_mwh",
           .member = &Store::initial_mwh,
           .meaning = "its level at the start",
           .unit = "MWh",
           .range = not_negative,
           .at_most = "energy_mwh",
           .if_absent = "its level at the end",
           .measure = "MWh",
           .relative_to = "energy_mwh",
           .synonyms = "initial(level|energy|soc|stateofcharge)?:|(soc|stateofcharge)initial:",
           .hint = "initial"},
          {.name = "final_mwh",
           .member = &Store::final_mwh,
           .meaning = "its least level at the end",
           .unit = "MWh",
           .range = not_negative,
           .at_most = "energy_mwh",
           .measure = "MWh",
           .relative_to = "energy_mwh",
           .synonyms = "final(level|energy|soc|stateofcharge)?:|(soc|stateofcharge)final:",
           .hint = "final"},
          variable_cost_field<Store>("the cost of discharge", "|marginalcost"),
          {.name = "quadratic_cost",
           .member = &Store::quadratic_cost,
           .meaning = "the cost an hour is this times the square of discharge",
           .unit = "per MWh per MW",
           .range = not_negative,
           .measure = "currency/MWh/MW",
           .synonyms = "marginalcostquadratic"},
          profile_field<Store>(),
          availability_field<Store>(),
      });
  return columns;
}

}  // namespace

const Fields<Store>& store_fields() {
  static const Fields<Store> fields = {
      .key = "storage",
      .noun = "store",
      .columns = store_columns(),
      .series = {availability_series<Store>(),
                 variable_cost_series<Store>(),
                 {"inflow", &Store::inflow_mw, checks::not_negative, "0 MW or more", "MW"}}};
  return fields;
}

void Stores::read(const input::Node& scenario, input::Sources& sources, input::Roster& roster,
                  Market& market) const {
  const input::Node* key = scenario.at("fleet").find(store_fields().key);
  if (key == nullptr) return;
  input::AssetFile file(*key, store_fields(), sources);
  file.check_layout();
  file.read_rows(store_fields(), market.stores, roster, [&](int row, Store& store) {
    store.owner = file.owner(row);
    store.zone = file.zone(row);
    file.read_numbers(row, store_fields(), store);
  });
}

void Stores::validate_rest(const Market& market, const Store& store,
                           const std::string& place) const {
  checks::zone(market, store.zone, place + "zone");
}

}  // namespace powereq
