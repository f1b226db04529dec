#include "pypsa/grid.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

#include "market/limits.hpp"
#include "market/zones.hpp"
#include "pypsa/unread.hpp"

namespace powereq::input::pypsa {
namespace {

using Buses = std::set<std::string>;

/// A link of ours cannot make energy, as a heat pump seems to.
bool only_loses(const std::vector<double>& efficiency) {
  return std::ranges::min(efficiency) > 0 && std::ranges::max(efficiency) <= 1;
}

Buses electricity_buses(const Components& buses) {
  const std::set<std::string> carriers = {"", "ac", "dc", "electricity", "power", "low voltage"};
  Buses electric, all;
  for (const int row : buses.rows()) {
    all.insert(buses.name(row));
    if (carriers.contains(fold_name(buses.text(row, "carrier")))) electric.insert(buses.name(row));
  }
  return electric.empty() ? all : electric;
}

/// PyPSA gives a battery or a fuel a bus of its own, with links to and from electricity.
Buses with_linked_buses(const Network& network, Buses reached) {
  const Components links(network, "links");
  std::multimap<std::string, std::string> neighbours;
  for (const int row : links.rows()) {
    if (!links.flag(row, "active", true) || !only_loses(links.series(row, "efficiency", 1)))
      continue;
    neighbours.emplace(links.text(row, "bus0"), links.text(row, "bus1"));
    neighbours.emplace(links.text(row, "bus1"), links.text(row, "bus0"));
  }
  std::vector<std::string> queue(reached.begin(), reached.end());
  for (std::size_t next = 0; next < queue.size(); ++next) {
    for (auto [at, end] = neighbours.equal_range(queue[next]); at != end; ++at) {
      if (reached.insert(at->second).second) queue.push_back(at->second);
    }
  }
  return reached;
}

Branch ends_of(const Component& component, const Draft& draft) {
  return {.name = component.name(),
          .from = draft.zone(component.text("bus0")),
          .to = draft.zone(component.text("bus1"))};
}

void read_link(const Component& link, Draft& draft, std::vector<Branch>& branches) {
  Branch branch = ends_of(link, draft);
  if (branch.from == branch.to) return link.note("Left out as it lies within one zone");
  if (!only_loses(link.series("efficiency", 1))) {
    return link.note("Left out as its efficiency is not between 0 and 1");
  }
  branch.efficiency = link.steady("efficiency", 1);
  const double p_nom = link.capacity("p_nom");
  std::vector<double> low = scaled(link.series("p_min_pu", 0), p_nom);
  std::vector<double> high = scaled(link.series("p_max_pu", 1), p_nom);
  const std::vector<double> fixed = link.series("p_set", NAN);
  for (int j = 0; j < std::ssize(fixed); ++j) {
    if (low[j] > high[j]) link.refuse(fmt::format("p_min_pu is above p_max_pu in snapshot {}", j));
    if (!std::isnan(fixed[j])) low[j] = high[j] = fixed[j];
    const double forced = std::clamp(0.0, low[j], high[j]);
    if (std::isinf(forced)) link.refuse("its least flow is infinite; give a finite p_nom");
    if (forced != 0) link.note_exact("A flow that p_min_pu, p_max_pu or p_set forces moves demand");
    draft.demand_mw(branch.from)[j] += forced;
    draft.demand_mw(branch.to)[j] -= branch.efficiency * forced;
    branch.forward_mw.push_back(high[j] - forced);
    branch.reverse_mw.push_back(forced - low[j]);
  }
  branch.cost = branch.reverse_cost = link.series("marginal_cost", 0);
  // To PyPSA a flow back is a negative flow, which earns the cost and gains the loss.
  if (branch.efficiency == 1) {
    for (double& cost : branch.reverse_cost) cost = 0 - cost;
  } else if (std::ranges::max(branch.reverse_mw) > 0) {
    link.note("A link loses and pays both ways, where PyPSA's gains and earns on the way back");
  }
  branches.push_back(std::move(branch));
}

/// Where lines form no loop, the voltage law limits no flow.
void note_lines(const std::vector<Branch>& lines, Draft& draft) {
  std::vector<int> island(zone_count(draft.market));
  std::iota(island.begin(), island.end(), 0);
  bool has_loop = false;
  for (const Branch& line : lines) {
    const int a = island[line.from], b = island[line.to];
    has_loop |= a == b;
    std::ranges::replace(island, a, b);
  }
  for (const Branch& line : lines) {
    if (has_loop) {
      draft.notes.add("Lines and transformers become links, with no voltage law", line.name);
    } else {
      draft.notes.add_exact("Lines and transformers, which form no loop, become links", line.name);
    }
  }
}

void add_link(const Branch& branch, Draft& draft) {
  const double forward = std::ranges::max(branch.forward_mw);
  const double reverse = std::ranges::max(branch.reverse_mw);
  Link link{.name = draft.asset_name(branch.name),
            .from = draft.market.zones[branch.from].name,
            .to = draft.market.zones[branch.to].name,
            .capacity_mw = forward,
            .reverse_mw = reverse,
            .loss = 1 - branch.efficiency};
  set_varying(
      forward > 0 ? shares_of(branch.forward_mw, forward) : shares_of(branch.reverse_mw, reverse),
      link.constant_availability, link.availability);
  set_varying(forward > 0 ? branch.cost : branch.reverse_cost, link.variable_cost,
              link.variable_cost_by_period);
  draft.market.links.push_back(std::move(link));
}

}  // namespace

void add_zones(const Network& network, Draft& draft) {
  const Components buses(network, "buses");
  note_unread_attributes(buses, buses.rows(), draft.notes);
  const Buses electric = electricity_buses(buses);
  Buses kept = with_linked_buses(network, electric);
  if (kept.size() > max_zones) kept = electric;
  const bool merged = kept.size() > max_zones;
  if (merged) {
    draft.notes.add(fmt::format("The {} buses are merged into one zone, as the most zones are {}.",
                                kept.size(), max_zones));
  }
  Market& market = draft.market;
  for (const int row : buses.rows()) {
    const std::string name = buses.name(row);
    if (!kept.contains(name)) continue;
    draft.zone_of_bus[name] = static_cast<int>(market.zones.size());
    if (merged || kept.size() == 1) continue;
    market.zones.push_back({.name = draft.commodity_name(name)});
    if (!electric.contains(name)) {
      draft.notes.add_exact("A bus of another carrier is a zone, which trades that carrier", name);
    }
  }
  for (int z = 0; z < zone_count(market); ++z) draft.demand_mw(z).resize(market.delivery.periods);
}

std::vector<Branch> read_branches(const Network& network, Draft& draft) {
  std::vector<Branch> branches;
  for (const char* kind : {"lines", "transformers"}) {
    const Components lines(network, kind);
    for (const Component& line : draft.taking_part(lines, {"bus0", "bus1"})) {
      Branch branch = ends_of(line, draft);
      if (branch.from == branch.to) {
        line.note("Left out as it lies within one zone");
        continue;
      }
      branch.forward_mw = scaled(line.series("s_max_pu", 1), line.capacity("s_nom"));
      if (std::ranges::min(branch.forward_mw) < 0) line.refuse("s_max_pu is negative");
      branch.reverse_mw = branch.forward_mw;
      branch.cost = branch.reverse_cost = std::vector<double>(branch.forward_mw.size());
      branches.push_back(std::move(branch));
    }
  }
  note_lines(branches, draft);
  const Components links(network, "links");
  for (const Component& link : draft.taking_part(links, {"bus0", "bus1"})) {
    read_link(link, draft, branches);
  }
  return branches;
}

void add_links(std::vector<Branch> branches, double ample_mw, Draft& draft) {
  for (Branch& branch : branches) {
    for (std::vector<double>* limits : {&branch.forward_mw, &branch.reverse_mw}) {
      if (std::ranges::max(*limits) != HUGE_VAL) continue;
      std::ranges::replace(*limits, HUGE_VAL, ample_mw);
      draft.notes.add_exact(ample_note, branch.name);
    }
    const bool one_way =
        std::ranges::max(branch.forward_mw) == 0 || std::ranges::max(branch.reverse_mw) == 0;
    if (one_way || (branch.cost == branch.reverse_cost &&
                    in_proportion(branch.forward_mw, branch.reverse_mw))) {
      add_link(branch, draft);
      continue;
    }
    draft.notes.add_exact("A link whose two ways differ in cost or in profile becomes two",
                          branch.name);
    Branch back = branch;
    back.name += " back";
    std::ranges::fill(back.forward_mw, 0);
    std::ranges::fill(branch.reverse_mw, 0);
    add_link(branch, draft);
    add_link(back, draft);
  }
}

}  // namespace powereq::input::pypsa
