// Buses become zones. Links, processes, lines and transformers become links.
#include <fmt/core.h>

#include <cmath>
#include <numeric>

#include "market/limits.hpp"
#include "market/zones.hpp"
#include "pypsa/attributes.hpp"
#include "pypsa/offers.hpp"

namespace powereq::input::pypsa {
namespace {

/// A flow that leaves `from` within a range, and of which `efficiency` reaches `to`. As in PyPSA,
/// one that is negative earns the cost and gains the loss.
struct Branch : Range {
  int from = 0;
  int to = 0;
  double efficiency = 1;
  std::vector<double> cost;  ///< Per MWh, by snapshot.
};

class LinkMaker {
 public:
  LinkMaker(const Component& source, Branch branch, Draft& draft)
      : source_(source), branch_(std::move(branch)), draft_(draft) {}

  void run() {
    split_range();
    const double efficiency = branch_.efficiency;
    if (is_rebased() && efficiency < 1) {
      move_demand(reverse_, -1);
      add(" above its least flow", one_way(span()), branch_.cost, reverse_);
    } else if (is_rebased()) {
      // What it leaves unused is a flow back, which loses.
      move_demand(forward_, 1);
      std::swap(branch_.from, branch_.to);
      branch_.efficiency = 1 / efficiency;
      add(" below its most flow", one_way(scaled(span(), efficiency)),
          scaled(branch_.cost, -1 / efficiency), scaled(forward_, efficiency), efficiency);
    } else if (std::ranges::max(reverse_) == 0 ||
               (in_proportion(forward_, reverse_) && branch_.cost == scaled(branch_.cost, 0))) {
      add("", {0, reverse_, forward_}, branch_.cost);
    } else {
      source_.note("a link whose two ways differ in cost or in profile is two");
      add("", one_way(forward_), branch_.cost);
      std::swap(branch_.from, branch_.to);
      add(" back", one_way(reverse_), scaled(branch_.cost, -1));
    }
  }

 private:
  /// A link of ours only loses. So one that gains, either way, is counted from the end of its range
  /// at which it gains most.
  bool is_rebased() const {
    return branch_.efficiency > 1 || (branch_.efficiency < 1 && std::ranges::max(reverse_) > 0);
  }

  /// Into the flow that it must carry, and the room on either side of that.
  void split_range() {
    std::vector<double> forced;
    for (int j = 0; j < std::ssize(branch_.low); ++j) {
      forced.push_back(std::clamp(0.0, branch_.low[j], branch_.high[j]));
      forward_.push_back(branch_.high[j] - forced[j]);
      reverse_.push_back(forced[j] - branch_.low[j]);
    }
    move_demand(forced, 1);
    for (std::vector<double>* room : {&forward_, &reverse_}) {
      // A vast limit that moved demand would drown the true demand.
      for (double& mw : *room) mw = is_rebased() && mw > draft_.ample_mw ? HUGE_VAL : mw;
      is_unlimited_ |= Draft::make_finite(*room, draft_.ample_mw);
    }
  }

  void move_demand(const std::vector<double>& flow, double sign) {
    for (int j = 0; j < std::ssize(flow); ++j) {
      if (flow[j] == 0) continue;
      draft_.demand_mw(branch_.from)[j] += sign * flow[j];
      draft_.demand_mw(branch_.to)[j] -= branch_.efficiency * sign * flow[j];
    }
    if (flow != scaled(flow, 0))
      source_.note("a flow is counted from one of its limits, which moves demand between its ends");
  }

  std::vector<double> span() const {
    std::vector<double> both = forward_;
    std::ranges::transform(both, reverse_, both.begin(), std::plus());
    return both;
  }

  static Range one_way(const std::vector<double>& mw) { return {0, scaled(mw, 0), mw}; }

  /// `room.low` is the most that it can send back. At a flow of `centre` the branch carries only
  /// what it must, and `scale` is the link's MW in one of the branch's.
  void add(const std::string& suffix, const Range& room, std::vector<double> cost,
           std::vector<double> centre = {}, double scale = 1) {
    Market& market = draft_.market;
    validate_fleet_size(std::ssize(market.links) + 1, market.delivery.periods, "links");
    if (is_unlimited_) {
      draft_.require_clear(source_.subject(), &Equilibrium::flow_mw,
                           static_cast<int>(market.links.size()), scale * draft_.ample_mw,
                           std::move(centre));
    }
    const double forward = std::ranges::max(room.high), reverse = std::ranges::max(room.low);
    Link link{.name = draft_.asset_name(source_.subject(), suffix),
              .from = market.zones[branch_.from].name,
              .to = market.zones[branch_.to].name,
              .capacity_mw = forward,
              .reverse_mw = reverse,
              .loss = 1 - branch_.efficiency};
    set_varying(forward > 0 ? shares_of(room.high, forward) : shares_of(room.low, reverse),
                link.constant_availability, link.availability);
    set_varying(std::move(cost), link.variable_cost, link.variable_cost_by_period);
    market.links.push_back(std::move(link));
  }

  const Component& source_;
  Branch branch_;
  Draft& draft_;
  std::vector<double> forward_, reverse_;
  bool is_unlimited_ = false;
};

/// For each unit of its flow, it takes `taken` from bus0 and gives `given` to bus1.
void add_controlled(const Component& link, double taken, double given, Draft& draft) {
  if (taken <= 0 || given < 0 || std::isinf(taken + given)) {
    return link.omit(Omission::efficiencies,
                     "one that does not take from bus0 and give to bus1 is left out");
  }
  Branch branch = {link.range("p_nom", link.series("p_min_pu", 0), link.series("p_max_pu", 1)),
                   link.zone("bus0"), link.zone("bus1"), given / taken,
                   scaled(link.series("marginal_cost", 0), 1 / taken)};
  if (branch.from == branch.to) {
    if (link.text("bus0") != link.text("bus1")) return;  // Its buses are merged.
    return link.omit(Omission::efficiencies, "one from a bus to itself is left out");
  }
  if (link.flag("committable")) allow_stops(branch);
  link.follow_p_set(branch);
  branch.low = scaled(std::move(branch.low), taken);
  branch.high = scaled(std::move(branch.high), taken);
  LinkMaker(link, std::move(branch), draft).run();
}

/// Where lines and transformers form no loop, the voltage law limits no flow.
void add_passive(const Network& network, Draft& draft) {
  std::vector<int> island(zone_count(draft.market));
  std::iota(island.begin(), island.end(), 0);
  for (const char* kind : {"lines", "transformers"}) {
    const Components lines(network, kind);
    for (const Component& line : taking_part(lines, draft, {"bus0", "bus1"})) {
      const std::vector<double> most = line.series("s_max_pu", 1);
      Branch branch = {line.range("s_nom", scaled(most, -1), most), line.zone("bus0"),
                       line.zone("bus1"), 1, std::vector<double>(most.size())};
      if (branch.from == branch.to) continue;
      const int a = island[branch.from], b = island[branch.to];
      if (a == b)
        line.omit(Omission::voltage_law, "power may take any way round a loop that these close");
      std::ranges::replace(island, a, b);
      LinkMaker(line, std::move(branch), draft).run();
    }
  }
}

}  // namespace

void add_zones(const Network& network, Draft& draft) {
  const Components buses(network, "buses");
  omit_unread_attributes(buses, buses.rows(), draft.findings);
  for (const int row : buses.rows()) draft.zone_of_bus[buses.name(row)] = -1;
  std::vector<int> kept = buses.rows();
  if (kept.size() > max_zones) {
    const std::set<std::string> power = {"", "ac", "dc", "electricity", "power", "low voltage"};
    std::erase_if(kept,
                  [&](int row) { return !power.contains(fold_name(buses.text(row, "carrier"))); });
    if (kept.empty()) kept = buses.rows();
    draft.findings.omit(
        Omission::buses,
        fmt::format(
            "{} buses are past the limit of {} zones, so only the {} of electricity are kept{}",
            buses.rows().size(), max_zones, kept.size(),
            kept.size() > max_zones ? ", as one zone" : ""));
  }
  Market& market = draft.market;
  for (const int row : kept) {
    draft.zone_of_bus[buses.name(row)] = static_cast<int>(market.zones.size());
    if (kept.size() > 1 && kept.size() <= max_zones)
      market.zones.push_back({.name = draft.commodity_name({buses.kind(), buses.name(row)})});
  }
  for (int z = 0; z < zone_count(market); ++z) draft.demand_mw(z).resize(market.delivery.periods);
}

void add_branches(const Network& network, Draft& draft) {
  constexpr Omission kind = Omission::efficiencies;
  add_passive(network, draft);
  const Components links(network, "links"), processes(network, "processes");
  for (const Component& link : taking_part(links, draft, {"bus0", "bus1"}))
    add_controlled(link, 1, link.steady("efficiency", 1, kind), draft);
  for (const Component& process : taking_part(processes, draft, {"bus0", "bus1"})) {
    add_controlled(process, -process.steady("rate0", -1, kind), process.steady("rate1", 1, kind),
                   draft);
  }
}

}  // namespace powereq::input::pypsa
