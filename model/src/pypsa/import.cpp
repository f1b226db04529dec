// From PyPSA's components to a market. docs/import.md lists what maps to what.
#include "powereq/import.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "market/limits.hpp"
#include "market/zones.hpp"
#include "pypsa/grid.hpp"
#include "pypsa/offers.hpp"
#include "pypsa/storage.hpp"
#include "pypsa/unread.hpp"

namespace powereq {
namespace input::pypsa {
namespace {

Market empty_market(const Network& network) {
  const Horizon& horizon = network.horizon();
  return {.name = network.name(),
          .as_of = horizon.start,
          .delivery = {.start = horizon.start,
                       .periods = horizon.periods,
                       .period_minutes = horizon.period_minutes},
          .products = {{.name = "spot", .lead_hours = 0}},
          .producers = {{.name = "generators"}},
          .consumers = {{.name = "loads"}}};
}

void add_loads(const Network& network, Draft& draft) {
  const Components loads(network, "loads");
  for (const Component& load : draft.taking_part(loads)) {
    const std::vector<double> power = load.series("p_set", 0);
    const double sign = load.number("sign").value_or(-1);
    std::vector<double>& demand = draft.demand_mw(draft.zone(load.text("bus")));
    for (int j = 0; j < std::ssize(power); ++j) demand[j] -= sign * power[j];
  }
  if (loads.rows().empty()) draft.notes.add("There are no loads, so demand is 0.");
}

std::vector<Offer> read_offers(const Network& network, Draft& draft) {
  const Components generators(network, "generators");
  std::vector<Offer> offers;
  for (const Component& generator : draft.taking_part(generators)) {
    std::ranges::move(offers_of(generator), std::back_inserter(offers));
    validate_fleet_size(std::ssize(offers), draft.market.delivery.periods);
  }
  for (Offer& offer : offers) move_forced_draw_to_demand(offer, draft);
  return offers;
}

std::map<std::string, double> read_emissions(const Network& network, Notes& notes) {
  const Components carriers(network, "carriers");
  std::map<std::string, double> emissions;
  for (const int row : carriers.rows()) {
    emissions[carriers.name(row)] = carriers.number(row, "co2_emissions").value_or(0);
  }
  note_unread_attributes(carriers, carriers.rows(), notes);
  return emissions;
}

/// Twice what everything could draw at once, through the lossiest link and back.
double ample_mw(const Market& market, const std::vector<Offer>& offers,
                const std::vector<Branch>& branches) {
  double draw = peak_demand_mw(market), efficiency = 1;
  for (const Offer& offer : offers) draw -= std::min(0.0, std::ranges::min(offer.low));
  for (const Store& store : market.stores) draw += store.charge_mw.value_or(store.discharge_mw);
  for (const Branch& branch : branches) efficiency = std::min(efficiency, branch.efficiency);
  return 2 * std::max(1.0, draw) / (efficiency * efficiency);
}

/// Weightings set one snapshot's cost against another's, which only ramps, starts and stores need.
void note_weightings(const Network& network, Draft& draft) {
  const auto links_snapshots = [](const Plant& plant) {
    return plant.ramp_up_mw_per_min || plant.ramp_down_mw_per_min || plant.startup_cost > 0;
  };
  const bool has_stores = !draft.market.stores.empty();
  if (!network.weightings_differ() && !(has_stores && network.store_weightings_differ())) return;
  const std::string what = "Unequal weightings are left out, and each snapshot counts its length";
  if (has_stores || std::ranges::any_of(draft.market.plants, links_snapshots)) {
    return draft.notes.add(what, "snapshots.csv");
  }
  draft.notes.add_exact(what, "snapshots.csv");
}

}  // namespace
}  // namespace input::pypsa

ImportedMarket import_pypsa(const std::filesystem::path& folder) {
  using namespace input::pypsa;
  Draft draft;
  const Network network(folder, draft.notes);
  draft.market = empty_market(network);
  add_zones(network, draft);
  add_loads(network, draft);
  std::vector<Offer> offers = read_offers(network, draft);
  std::vector<Branch> branches = read_branches(network, draft);
  add_stores(network, draft);
  const double ample = ample_mw(draft.market, offers, branches);
  add_plants(std::move(offers), read_emissions(network, draft.notes), ample, draft);
  add_links(std::move(branches), ample, draft);
  note_weightings(network, draft);
  note_unread_files(network, draft.notes);
  try {
    validate(draft.market);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", folder.string(), error.what()));
  }
  return {std::move(draft.market), draft.notes.sentences()};
}

}  // namespace powereq
