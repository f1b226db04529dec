// A plant's costs, capacity and ramp rates, estimated from its history.
#pragma once

#include <functional>
#include <iosfwd>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "powereq/market.hpp"

namespace powereq {

/// What the user knows of a plant. It is held fixed, and the rest is estimated.
struct KnownParameters {
  std::optional<double> capacity_mw;
  std::optional<double> fuel_per_mwh;
  std::optional<double> co2_per_mwh;
  std::optional<double> co2_per_fuel;  ///< Tonnes per unit of fuel; ties the two above together.
  std::optional<double> margin;
  std::optional<double> ramp_up_mw_per_min;
  std::optional<double> ramp_down_mw_per_min;
};

/// A series has a value a period, and NaN in a gap. At most one availability is given.
struct PlantHistory {
  std::string name;
  std::string fuel;
  std::vector<double> output_mw;
  std::vector<double> availability;  ///< From 0 to 1.
  std::vector<double> available_mw;
  KnownParameters known;
};

struct FleetHistory {
  int period_minutes = 30;
  /// Spot prices of "power", "carbon" and each fuel: a value a period, NaN in a gap.
  std::map<std::string, std::vector<double>> prices;
  std::vector<PlantHistory> plants;
};

struct Estimate {
  enum class Source { estimated, given, unidentified };

  Source source = Source::unidentified;
  double value = std::numeric_limits<double>::quiet_NaN();  ///< NaN when unidentified.
  /// Allows for serial correlation. NaN where there is none to give.
  double std_error = std::numeric_limits<double>::quiet_NaN();
};

struct PlantFit {
  std::string name;
  Estimate fuel_per_mwh;
  Estimate co2_per_mwh;
  Estimate margin;
  /// Fuel, carbon and margin together at mean prices, which is often known when its parts are not.
  Estimate cost_per_mwh;
  Estimate capacity_mw;
  Estimate ramp_up_mw_per_min;
  Estimate ramp_down_mw_per_min;

  int periods = 0;  ///< Those in which the plant was available and nothing was missing.
  /// Of output as a share of what was available. NaN where no fit was made.
  double rms_error = std::numeric_limits<double>::quiet_NaN();
  double r_squared = std::numeric_limits<double>::quiet_NaN();
  std::vector<std::string> notes;  ///< Why a parameter is unidentified, and doubts about the data.

  /// The plant for a market, unless its capacity is unknown. A cost that the history cannot tell is
  /// NaN, which a market refuses. `variable_cost` is what fuel and carbon leave of `cost_per_mwh`.
  std::optional<Plant> plant;
};

struct CalibrationOptions {
  /// The profit per MWh that takes a plant from 50% to 73% of its output. The paper has 1 GBP.
  double price_scale = 1;
  int threads = 0;  ///< 0: one for each core. The result does not depend on it.
  /// Polled between plants, from any thread. If it returns true, `calibrate` returns no fits.
  std::function<bool()> interrupted;
  std::function<void()> on_plant_fitted;  ///< Called from any thread.
};

/// Fits  output / available = logistic(power - c fuel - g carbon - margin)  by least squares, with
/// c, g and the margin not negative. Returns a fit a plant. Throws InputError for bad data.
std::vector<PlantFit> calibrate(const FleetHistory& history,
                                const CalibrationOptions& options = {});

/// A column of the user's plants file that calibration only passes on, such as the owner.
struct PassedColumn {
  std::string header;
  std::vector<std::variant<std::string, double>> cells;  ///< One for each plant.
};

/// A plants file for a scenario, with a row for every fit and empty cells for what is unidentified.
/// `details` must include the fuel.
void write_fitted_plants(std::ostream& out, const std::vector<PlantFit>& fits,
                         const std::vector<PassedColumn>& details);

/// A table with a row for every fit, and empty cells for what is unidentified.
void write_fits(std::ostream& out, const std::vector<PlantFit>& fits);

}  // namespace powereq
