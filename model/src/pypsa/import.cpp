// From PyPSA's components to a market. docs/import.md lists what maps to what.
#include "powereq/import.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "market/limits.hpp"
#include "pypsa/network.hpp"

namespace powereq {
namespace input::pypsa {
namespace {

const std::vector<std::string> generator_series = {"p_max_pu", "p_min_pu", "p_set",
                                                   "marginal_cost"};

// Inputs that change dispatch or prices and have no counterpart here.
const std::vector<std::string> unused_attributes = {"marginal_cost_quadratic", "e_sum_min",
                                                    "e_sum_max"};
const std::vector<std::string> unused_commitment = {"min_up_time", "min_down_time",
                                                    "shut_down_cost", "stand_by_cost"};
const std::vector<std::string> unused_components = {
    "storage_units", "stores", "links", "processes", "lines", "transformers", "global_constraints"};
// Results of an earlier solve, and reactive power.
const std::set<std::string> irrelevant_series = {"p",      "q",        "q_set",
                                                 "status", "start_up", "shut_down"};

bool is_constant(const std::vector<double>& values) {
  return std::ranges::adjacent_find(values, std::not_equal_to()) == values.end();
}

/// The least and the most that a generator can supply in each snapshot, in MW.
struct Range {
  std::vector<double> low;
  std::vector<double> high;
};

class Importer {
 public:
  explicit Importer(const std::filesystem::path& folder)
      : network_(folder, result_.notes),
        generators_(network_, "generators", generator_series),
        market_(result_.market) {}

  ImportedMarket run() {
    set_frame();
    read_buses();
    read_carriers();
    read_loads();
    validate_fleet_size(std::ssize(generators_.rows()), market_.delivery.periods);
    for (const int row : generators_.rows()) add_generator(row);
    note_other_files();
    for (const auto& [what, names] : affected_) {
      const auto shown = std::min<std::ptrdiff_t>(std::ssize(names), 5);
      result_.notes.push_back(fmt::format(
          "{}: {}{}.", what, fmt::join(names.begin(), names.begin() + shown, ", "),
          shown < std::ssize(names) ? fmt::format(" and {} more", names.size() - shown) : ""));
    }
    try {
      validate(market_);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", network_.folder().string(), error.what()));
    }
    return std::move(result_);
  }

 private:
  void note(const std::string& what, const std::string& name) {
    affected_[what].push_back(quote(name));
  }

  void set_frame() {
    const Horizon& horizon = network_.horizon();
    const Components about(network_, "network");
    market_.name = about.rows().empty() ? "" : about.text(about.rows().front(), "name");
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
      if (electric.contains(fold_name(buses.text(row, "carrier")))) continue;
      other_buses_.insert(buses.name(row));
    }
    if (other_buses_.size() == buses.rows().size()) other_buses_.clear();
    if (const std::size_t merged = buses.rows().size() - other_buses_.size(); merged > 1) {
      result_.notes.push_back(fmt::format("The {} buses are merged into one zone.", merged));
    }
  }

  void read_carriers() {
    const Components carriers(network_, "carriers");
    for (const int row : carriers.rows()) {
      emissions_[carriers.name(row)] = carriers.number(row, "co2_emissions").value_or(0);
    }
  }

  bool takes_part(const Components& components, int row) {
    if (!components.flag(row, "active", true)) {
      note("Left out as not active", components.name(row));
      return false;
    }
    if (!other_buses_.contains(components.text(row, "bus"))) return true;
    note("Left out as not on an electricity bus", components.name(row));
    return false;
  }

  void add_demand(const std::vector<double>& mw, double factor) {
    for (int j = 0; j < std::ssize(mw); ++j) market_.delivery.demand_mw[j] += factor * mw[j];
  }

  void read_loads() {
    const Components loads(network_, "loads", {"p_set"});
    for (const int row : loads.rows()) {
      if (!takes_part(loads, row)) continue;
      add_demand(loads.series(row, "p_set", 0), -loads.number(row, "sign").value_or(-1));
    }
    if (loads.rows().empty()) result_.notes.emplace_back("There are no loads, so demand is 0.");
  }

  double nominal_power(int row) {
    if (generators_.text(row, "p_nom") == "inf") {
      throw InputError(generators_.place(row) + ": p_nom is infinite; give a finite capacity");
    }
    const double nominal = generators_.number(row, "p_nom").value_or(0);
    if (!generators_.flag(row, "p_nom_extendable", false)) return nominal;
    const double optimised = generators_.number(row, "p_nom_opt").value_or(0);
    note(optimised > 0 ? "Investment is left out, and capacity is p_nom_opt"
                       : "Investment is left out, and capacity is p_nom",
         generators_.name(row));
    return optimised > 0 ? optimised : nominal;
  }

  Range output_range(int row, double nominal, double sign, bool committable) const {
    Range range{generators_.series(row, "p_min_pu", 0), generators_.series(row, "p_max_pu", 1)};
    const std::vector<double> fixed = generators_.series(row, "p_set", NAN);
    for (int j = 0; j < std::ssize(fixed); ++j) {
      const bool free = std::isnan(fixed[j]);
      range.low[j] = !free ? sign * fixed[j] : committable ? 0 : nominal * range.low[j];
      range.high[j] = !free ? sign * fixed[j] : nominal * range.high[j];
      if (range.low[j] <= range.high[j]) continue;
      throw InputError(
          fmt::format("{}: p_min_pu is above p_max_pu in snapshot {}", generators_.place(row), j));
    }
    return range;
  }

  // A plant here runs from 0, so what it must supply in any case comes off the demand instead.
  void set_output(Plant& plant, const Range& range, double nominal) {
    plant.capacity_mw = nominal;
    for (int j = 0; j < std::ssize(range.low); ++j) {
      plant.availability.push_back(range.high[j] - range.low[j]);
      plant.capacity_mw = std::max(plant.capacity_mw, plant.availability.back());
    }
    for (double& mw : plant.availability) mw = plant.capacity_mw > 0 ? mw / plant.capacity_mw : 1;
    if (std::ranges::all_of(plant.availability, [](double share) { return share == 1; })) {
      plant.availability.clear();
    }
    if (is_constant(range.low) && range.low.front() == 0) return;
    add_demand(range.low, -1);
    note("Output up to p_min_pu or p_set is taken off demand, and dispatch is what comes on top",
         plant.name);
  }

  void set_ramps(Plant& plant, int row, const Range& range, double nominal, double sign) {
    const auto per_minute = [&](const char* attribute) -> std::optional<double> {
      const auto fraction = generators_.number(row, attribute);
      if (!fraction || nominal == 0) return std::nullopt;
      constexpr double next_to_none = 1e-9;  // A ramp rate must be positive.
      return (*fraction == 0 ? next_to_none : *fraction) * nominal /
             market_.delivery.period_minutes;
    };
    plant.ramp_up_mw_per_min = per_minute("ramp_limit_up");
    plant.ramp_down_mw_per_min = per_minute("ramp_limit_down");
    if (!plant.ramp_up_mw_per_min && !plant.ramp_down_mw_per_min) return;
    if (!is_constant(range.low)) {
      note("Ramp limits bind only the output above a minimum that varies", plant.name);
    }
    const auto initial = generators_.number(row, "p_init");
    if (!initial || generators_.number(row, "up_time_before") == 0) return;
    const double above_minimum = sign * *initial - range.low.front();
    plant.initial_mw = std::clamp(above_minimum, 0.0, std::max(plant.capacity_mw, 0.0));
    if (plant.initial_mw != above_minimum)
      note("p_init is moved into the output range", plant.name);
  }

  void set_commitment(Plant& plant, int row, double nominal) {
    plant.startup_cost = nominal > 0 ? generators_.number(row, "start_up_cost").value_or(0) : 0;
    plant.min_stable_mw = std::max(0.0, nominal * generators_.number(row, "p_min_pu").value_or(0));
    note("Commitment is relaxed, and p_min_pu acts only with a start-up cost", plant.name);
    note_unused(row, unused_commitment);
  }

  void note_unused(int row, const std::vector<std::string>& attributes) {
    for (const std::string& attribute : attributes) {
      const auto value = generators_.number(row, attribute);
      if (value && (*value != 0 || attribute == "e_sum_max")) {
        note(attribute + " is left out", generators_.name(row));
      }
    }
  }

  void set_costs(Plant& plant, int row, double sign) {
    const std::string carrier = generators_.text(row, "carrier");
    const double efficiency = generators_.number(row, "efficiency").value_or(1);
    plant.fuel = carrier.empty() ? "other" : carrier;
    if (plant.fuel == "power" || plant.fuel == "carbon") plant.fuel += " carrier";
    plant.fuel_per_mwh = efficiency > 0 ? 1 / (efficiency * sign) : 0;
    plant.co2_per_mwh = emissions_[carrier] * plant.fuel_per_mwh;

    std::vector<double> costs = generators_.series(row, "marginal_cost", 0);
    for (double& cost : costs) cost /= sign;
    if (is_constant(costs)) {
      plant.variable_cost = costs.front();
      if (std::ranges::count(market_.fuels, plant.fuel, &Fuel::name) > 0) return;
      market_.fuels.push_back({.name = plant.fuel, .unit = "MWh"});
      return;
    }
    // Only a fuel's price can vary, so each such cost is a fuel, counted in MWh of output.
    const PriceCurve curve = std::move(costs);
    const auto same = std::ranges::find(market_.fuels, curve, &Fuel::price);
    plant.fuel_per_mwh = 1;
    plant.fuel = same != market_.fuels.end() ? same->name : plant.fuel + " at " + plant.name;
    if (same == market_.fuels.end()) market_.fuels.push_back({plant.fuel, "MWh of output", curve});
  }

  void add_generator(int row) {
    if (!takes_part(generators_, row)) return;
    Plant plant{.name = generators_.name(row)};
    // A sign such as 0.001 gives a generator its own unit of power.
    const double sign = generators_.number(row, "sign").value_or(1);
    if (sign <= 0) return note("Left out as drawing power, by its sign", plant.name);
    const bool committable = generators_.flag(row, "committable", false);
    const double nominal = sign * nominal_power(row);
    const Range range = output_range(row, nominal, sign, committable);
    set_output(plant, range, nominal);
    set_ramps(plant, row, range, nominal, sign);
    set_costs(plant, row, sign);
    if (committable) set_commitment(plant, row, nominal);
    note_unused(row, unused_attributes);
    market_.plants.push_back(std::move(plant));
  }

  void note_other_files() {
    for (const std::string& kind : unused_components) {
      const Components components(network_, kind);
      for (const int row : components.rows()) note(kind + ".csv is left out", components.name(row));
    }
    std::set<std::string> unread;
    std::error_code unlisted;
    for (const auto& entry : std::filesystem::directory_iterator(network_.folder(), unlisted)) {
      constexpr std::string_view prefix = "generators-";
      const std::string stem = entry.path().stem().string();
      if (!stem.starts_with(prefix)) continue;
      const std::string attribute = stem.substr(prefix.size());
      if (attribute.starts_with("mu_") || irrelevant_series.contains(attribute)) continue;
      if (std::ranges::count(generator_series, attribute) == 0) unread.insert(stem + ".csv");
    }
    for (const std::string& file : unread) note("Left out for the value in generators.csv", file);
  }

  ImportedMarket result_;
  Network network_;
  Components generators_;
  Market& market_;
  std::set<std::string> other_buses_;
  std::map<std::string, double> emissions_;                   ///< By carrier, per MWh of fuel.
  std::map<std::string, std::vector<std::string>> affected_;  ///< Names, by note.
};

}  // namespace
}  // namespace input::pypsa

ImportedMarket import_pypsa(const std::filesystem::path& folder) {
  return input::pypsa::Importer(folder).run();
}

}  // namespace powereq
