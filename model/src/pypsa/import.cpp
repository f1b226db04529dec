// From PyPSA's components to a market. docs/import.md lists what maps to what.
#include "powereq/import.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "assets/plant/terms.hpp"
#include "market/checks.hpp"
#include "pypsa/attributes.hpp"
#include "pypsa/component.hpp"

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
  for (const Component& load : taking_part(loads, draft)) {
    const std::vector<double> power = load.series("p_set", 0);
    const double sign = load.number("sign").value_or(-1);
    std::vector<double>& demand = draft.demand_mw(load.zone());
    for (int j = 0; j < std::ssize(power); ++j) demand[j] -= sign * power[j];
  }
}

/// Weightings set one snapshot's cost against another's, which only ramps, starts and stores need.
void omit_weightings(const Network& network, Draft& draft) {
  const Market& market = draft.market;
  const auto ties_snapshots = [&](const Plant& plant) {
    return has_ramp_rows(market, plant) || is_committed(plant);
  };
  const bool differ = !is_constant(network.weightings());
  if (market.stores.empty() ? differ && std::ranges::any_of(market.plants, ties_snapshots)
                            : differ || !is_constant(network.store_weightings())) {
    draft.findings.omit(Omission::weightings,
                        "the snapshots' weightings differ, and their mean is used");
  } else if (differ) {
    draft.findings.note("every period counts its length, whatever its snapshot's weighting");
  }
}

/// An infinite capacity is `ample` times the peak of the loads.
Draft draft_of(const Network& network, double ample, const qp::Options& solver) {
  Draft draft;
  draft.market = empty_market(network);
  add_zones(network, draft);
  add_loads(network, draft);
  draft.ample_mw = ample * std::max(1.0, std::ceil(peak_demand_mw(draft.market)));
  add_generators(network, draft);
  add_branches(network, draft);
  add_stores(network, draft);
  omit_weightings(network, draft);
  omit_unread_files(network, draft.findings);
  try {
    validate(draft.market);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", network.folder().string(), error.what()));
  }
  if (draft.findings.needs_trial()) draft.findings.settle(solve(draft.market, solver));
  return draft;
}

/// With the least capacities that a trial shows to be as good as infinite, as vast ones cost
/// accuracy.
Draft best_draft(const Network& network, const qp::Options& solver) {
  Draft first = draft_of(network, 10, solver);
  if (!first.findings.omits(Omission::infinite_capacity)) return first;
  for (const double ample : {1e3, 1e5, 1e7}) {
    Draft larger = draft_of(network, ample, solver);
    if (!larger.findings.omits(Omission::infinite_capacity)) return larger;
  }
  return first;
}

}  // namespace
}  // namespace input::pypsa

ImportedMarket import_pypsa(const std::filesystem::path& folder, const ImportOptions& options) {
  using namespace input::pypsa;
  for (const std::string& name : options.accept)
    checks::known(name, omission_names(), "accept", "omission");
  const Network network(folder);
  Draft draft = best_draft(network, options.solver);

  std::vector<std::string> lacking;
  std::string list;
  for (const auto& [name, what] : draft.findings.omissions()) {
    draft.market.omissions.push_back(name + ": " + what);
    if (std::ranges::count(options.accept, name) > 0) continue;
    lacking.push_back(name);
    list += "- " + draft.market.omissions.back() + '\n';
  }
  if (!lacking.empty()) {
    throw InputError(fmt::format(
        "{}: a market cannot represent all of this network, so its prices may not be PyPSA's:\n{}"
        "To import it all the same, with that recorded in its results, {}",
        folder.string(), list,
        options.advice
            ? options.advice(lacking)
            : fmt::format("add \"{}\" to ImportOptions::accept", fmt::join(lacking, "\", \""))));
  }
  // No price depends on a date, so this needs no consent. But readers of the results must know.
  if (!network.redating().empty()) draft.market.omissions.push_back("dates: " + network.redating());
  if (!network.is_dated())
    draft.findings.note("snapshots with no dates are hours from " +
                        format_time(network.horizon().start));
  return {std::move(draft.market), draft.findings.notes()};
}

}  // namespace powereq
