// From PyPSA's components to a market. docs/import.md lists what maps to what.
#include "powereq/import.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "market/limits.hpp"
#include "pypsa/offers.hpp"
#include "pypsa/unread.hpp"

namespace powereq {
namespace input::pypsa {
namespace {

class Importer {
 public:
  explicit Importer(const std::filesystem::path& folder) : network_(folder, notes_) {}

  ImportedMarket run() {
    set_frame();
    read_buses();
    read_loads();
    const std::vector<Offer> offers = read_generators();
    add_offers(market_, offers, read_emissions(), notes_);
    note_weightings(offers);
    note_unread_files(network_, notes_);
    try {
      validate(market_);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", network_.folder().string(), error.what()));
    }
    return {std::move(market_), notes_.sentences()};
  }

 private:
  void set_frame() {
    const Horizon& horizon = network_.horizon();
    const Components about(network_, "network");
    for (const int row : about.rows()) {
      market_.name = about.name(row);
      solved_ = !about.text(row, "_objective").empty() || !about.text(row, "objective").empty();
    }
    market_.as_of = horizon.start;
    market_.delivery = {.start = horizon.start,
                        .periods = horizon.periods,
                        .period_minutes = horizon.period_minutes,
                        .demand_mw = std::vector<double>(horizon.periods)};
    market_.products = {{.name = "spot", .lead_hours = 0}};
    market_.producers = {{.name = "generators"}};
    market_.consumers = {{.name = "loads"}};
  }

  void read_buses() {
    const Components buses(network_, "buses");
    const std::set<std::string> electric = {"", "ac", "dc", "electricity", "power", "low voltage"};
    for (const int row : buses.rows()) {
      if (electric.contains(fold_name(buses.text(row, "carrier")))) zone_.insert(buses.name(row));
    }
    if (zone_.empty()) {
      for (const int row : buses.rows()) zone_.insert(buses.name(row));
    }
    if (zone_.size() > 1) {
      notes_.add(fmt::format("The {} buses are merged into one zone.", zone_.size()));
    }
    note_unread_attributes(network_, buses, buses.rows(), notes_);
  }

  /// The components that take part.
  std::vector<int> in_the_zone(const Components& components) {
    std::vector<int> rows;
    for (const int row : components.rows()) {
      if (!components.flag(row, "active", true)) {
        notes_.add_exact("Left out as not active", components.name(row));
      } else if (!zone_.empty() && !zone_.contains(components.text(row, "bus"))) {
        notes_.add("Left out as not on an electricity bus", components.name(row));
      } else {
        rows.push_back(row);
      }
    }
    note_unread_attributes(network_, components, rows, notes_);
    return rows;
  }

  void read_loads() {
    const Components loads(network_, "loads");
    for (const int row : in_the_zone(loads)) {
      const std::vector<double> power = loads.series(row, "p_set", 0);
      const double sign = loads.number(row, "sign").value_or(-1);
      for (int j = 0; j < std::ssize(power); ++j) market_.delivery.demand_mw[j] -= sign * power[j];
    }
    if (loads.rows().empty()) notes_.add("There are no loads, so demand is 0.");
  }

  std::vector<Offer> read_generators() {
    const Components generators(network_, "generators");
    // PyPSA leaves the column out when all that it built is 0.
    const bool solved = solved_ || generators.attributes().contains("p_nom_opt");
    std::vector<Offer> offers;
    for (const int row : in_the_zone(generators)) {
      std::ranges::move(offers_of(network_, generators, row, solved, notes_),
                        std::back_inserter(offers));
      validate_fleet_size(std::ssize(offers), market_.delivery.periods);
    }
    return offers;
  }

  std::map<std::string, double> read_emissions() {
    const Components carriers(network_, "carriers");
    std::map<std::string, double> emissions;
    for (const int row : carriers.rows()) {
      emissions[carriers.name(row)] = carriers.number(row, "co2_emissions").value_or(0);
    }
    note_unread_attributes(network_, carriers, carriers.rows(), notes_);
    return emissions;
  }

  /// Weightings set one snapshot's cost against another's, which only ramps and starts need.
  void note_weightings(const std::vector<Offer>& offers) {
    if (!network_.weightings_differ()) return;
    const std::string what = "Unequal weightings are left out, and each snapshot counts its length";
    const auto links_snapshots = [](const Offer& offer) {
      return offer.ramp_up || offer.ramp_down || offer.start_cost > 0;
    };
    if (std::ranges::any_of(offers, links_snapshots)) return notes_.add(what, "snapshots.csv");
    notes_.add_exact(what, "snapshots.csv");
  }

  Notes notes_;
  Network network_;
  Market market_;
  bool solved_ = false;
  std::set<std::string> zone_;  ///< Its buses. Empty if the network lists none.
};

}  // namespace
}  // namespace input::pypsa

ImportedMarket import_pypsa(const std::filesystem::path& folder) {
  return input::pypsa::Importer(folder).run();
}

}  // namespace powereq
