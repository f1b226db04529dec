// Histories of plants and prices, read from tables for `calibrate` and `estimate_covariance`.
// docs/calibration.md and docs/covariance.md describe the tables. Messages call each option by the
// command's flag for it.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "powereq/calibration.hpp"
#include "powereq/market.hpp"

namespace powereq {

/// What the user says of the files, so that they can be read as they are.
struct HistoryFormat {
  enum class Dates { detect, day_first, month_first };
  enum class Decimal { detect, point, comma };

  /// A header or a name in the files, and what it stands for.
  std::vector<std::pair<std::string, std::string>> renames;
  Dates dates = Dates::detect;
  Decimal decimal = Decimal::detect;
  /// Tables in memory, as CSV. Each is read in place of the file that has its name.
  std::map<std::string, std::string> frames;
  std::string encoding;  ///< Of the files, as iconv names it; empty for UTF-8.
  /// A scenario's options of time, such as "times" and "end". "FILE:times" is for one file alone.
  std::vector<std::pair<std::string, std::string>> layout;
};

struct FleetSources {
  std::filesystem::path plants;
  std::filesystem::path output;
  std::filesystem::path availability;  ///< May be empty.
  std::vector<std::filesystem::path> prices;
  std::vector<std::pair<std::string, double>> flat_prices;  ///< By commodity.
  /// By `GROUP.PARAMETER`, where the group is a plant, a fuel or `*`. A later one wins.
  std::vector<std::pair<std::string, double>> assumptions;
  std::string time_zone = "UTC";  ///< Of times written with no offset.
  HistoryFormat format;
};

struct LoadedFleet {
  FleetHistory history;
  std::vector<PassedColumn> details;
  std::vector<std::string> warnings;
};

/// Throws InputError with the file, the place and the cause.
LoadedFleet read_fleet_history(const FleetSources& sources);

struct PriceSources {
  std::vector<std::filesystem::path> files;
  int step_days = 0;  ///< Between windows. 0: a day, or whole weeks for a longer horizon.
  HistoryFormat format;
};

struct PriceHistory {
  std::vector<std::vector<double>> observations;  ///< Each in the order of `price_labels`.
  std::string description;                        ///< What the observations are, for the user.
  std::vector<std::string> warnings;
};

/// Cuts the history into windows like the market's horizon, each of which is one observation, and
/// takes out of them what the calendar foretells.
/// Throws InputError with the file, the place and the cause.
PriceHistory read_price_history(const Market& market, const PriceSources& sources);

}  // namespace powereq
