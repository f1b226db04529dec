#include "common/files/unrecorded_results.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <chrono>
#include <fstream>
#include <iterator>

namespace powereq {
namespace {

namespace fs = std::filesystem;

/// Empty unless it is a plain file.
std::string start_of(const fs::path& file, std::uintmax_t most_bytes = 1 << 26) {
  std::error_code absent;
  if (!fs::is_regular_file(fs::symlink_status(file, absent))) return "";
  std::string text(std::min(most_bytes, fs::file_size(file, absent)), '\0');
  std::ifstream(file, std::ios::binary).read(text.data(), std::ssize(text));
  return text;
}

bool fits(const std::string& text, const char* pattern) {
  return fnmatch(pattern, text.c_str(), 0) == 0;
}

bool is_first_versions_page(const fs::path& file) {
  const std::string text = start_of(file);
  return text.ends_with("</html>\n") &&
         text.find("<footer>Made by powereq 1.0.0. ") != std::string::npos;
}

/// As powereq writes tables: rows of one width, each ended by a line feed alone.
struct TableForm {
  std::string header;
  std::vector<std::string> times;  ///< The first column, without repeats.
  bool is_regular = false;

  explicit TableForm(const fs::path& file) {
    if (start_of(file, 1).empty()) return;
    std::ifstream in(file, std::ios::binary);
    int width = 0, commas = 0;
    bool in_quotes = false;
    std::string row;
    for (std::string line; std::getline(in, line);) {
      for (const char c : line) {
        in_quotes ^= c == '"';
        commas += c == ',' && !in_quotes;
      }
      row += line;
      if (in_quotes) continue;
      if (in.eof() || row.ends_with('\r') || (!header.empty() && commas != width)) return;
      if (header.empty()) {
        header = row, width = commas;
      } else if (const auto time = row.substr(0, row.find(','));
                 times.empty() || time != times.back()) {
        times.push_back(time);
      }
      row.clear(), commas = 0;
    }
    is_regular = !in_quotes;
  }
};

/// Gathers the files that were written with `anchor`, which is known to be powereq's.
class Companions {
 public:
  Companions(fs::path folder, const std::string& anchor)
      : folder_(std::move(folder)), names_{anchor} {}

  /// A table's header fits `pattern`, or does but for a last column of zones.
  void table(const std::string& name, const std::string& pattern,
             const std::vector<std::string>* times = nullptr) {
    const TableForm form(folder_ / name);
    const bool fitting =
        fits(form.header, pattern.c_str()) || fits(form.header, (pattern + ",zone").c_str());
    if (form.is_regular && fitting && (times == nullptr || form.times == *times)) add(name);
  }

  /// One that was saved well after the anchor has been edited.
  void add(const std::string& name) {
    std::error_code absent;
    const auto saved = [&](const std::string& file) {
      return fs::last_write_time(folder_ / file, absent);
    };
    if (saved(name) <= saved(names_.front()) + std::chrono::minutes(1)) names_.push_back(name);
  }

  const std::vector<std::string>& names() const { return names_; }

 private:
  fs::path folder_;
  std::vector<std::string> names_;
};

std::vector<std::string> unrecorded_solve(const fs::path& folder) {
  const std::string summary = start_of(folder / "summary.json");
  if (!fits(summary, "{\n  \"status\": *\"phase_seconds\"*\"version\": \"1.0.0\"*}\n")) return {};
  Companions found(folder, "summary.json");
  if (is_first_versions_page(folder / "report.html")) found.add("report.html");
  if (fits(summary, "*\"objective\": null*")) return found.names();
  const std::string prices =
      "product,delivery_start,delivery_end,traded,price,futures_price,volume_mw,non_unique";
  found.table("prices.csv", prices);
  found.table("prices.csv", prices + ",price_low,price_high,interval_exact");
  found.table("positions.csv", "player,commodity,product,delivery_start,quantity,role");
  found.table("players.csv", "player,role,expected_profit,profit_std_dev,trading_costs,utility");
  found.table("sensitivities.csv", "key,product,delivery_start,price_derivative,volume_derivative");
  const std::vector<std::string> times = TableForm(folder / "dispatch.csv").times;
  if (times.empty() || !fits(times.front(), "*T??:??:??Z")) return found.names();
  for (const char* name : {"dispatch.csv", "online.csv", "unserved.csv"})
    found.table(name, "time*", &times);
  found.table("storage.csv", "time,name,charge_mw,discharge_mw,level_mwh,spill_mw", &times);
  found.table("reserve.csv", "time,price,headroom_mw,shortage_mw", &times);
  found.table("zone_unserved.csv", "time,consumer,zone,unserved_mw", &times);
  if (TableForm(folder / "flows.csv").header == TableForm(folder / "reverse_flows.csv").header) {
    for (const char* name : {"flows.csv", "reverse_flows.csv"}) found.table(name, "time,*", &times);
  }
  return found.names();
}

std::vector<std::string> unrecorded_scores(const fs::path& folder) {
  std::vector<std::string> names;
  for (const std::string page : {"backtest.html", "fit.html"}) {
    if (!is_first_versions_page(folder / page)) continue;
    Companions found(folder, page);
    found.table("scores.csv", "*quantity,method,periods,bias,*,correlation");
    found.table("windows.csv", "start,periods,status,iterations,message");
    page == "fit.html" ? found.table("fitted.csv", "key,start,value,uncertainty,determined,note")
                       : found.table("backtest.csv", "time,*");
    std::ranges::copy(found.names(), std::back_inserter(names));
  }
  return names;
}

std::vector<std::string> unrecorded_fitted_scenario(const fs::path& folder) {
  const std::string scenario = start_of(folder / "scenario.toml");
  if (!is_first_versions_page(folder / "fit.html") || !fits(scenario, "format = ?\n*\n") ||
      fits(scenario, "*\n#*")) {
    return {};
  }
  Companions found(folder, "fit.html");
  found.add("scenario.toml");
  if (found.names().size() == 1) return {};
  for (const auto& entry : fs::directory_iterator(folder.empty() ? "." : folder)) {
    const std::string name = entry.path().filename();
    if (scenario.find("= \"" + name + '"') != std::string::npos) found.table(name, "*");
  }
  return {found.names().begin() + 1, found.names().end()};
}

std::vector<std::string> page_and_table(const fs::path& folder, const char* page, const char* table,
                                        const char* header) {
  if (!is_first_versions_page(folder / page)) return {};
  Companions found(folder, page);
  found.table(table, header);
  return found.names();
}

std::vector<std::string> unrecorded_calibration(const fs::path& folder) {
  const TableForm fits_table(folder / "calibration.csv");
  if (!fits_table.is_regular ||
      !fits(fits_table.header, "name,fuel_per_mwh,fuel_per_mwh_std_error,*,unidentified,notes")) {
    return {};
  }
  Companions found(folder, "calibration.csv");
  found.table("plants.csv",
              "name,owner,fuel,capacity_mw,fuel_per_mwh,co2_per_mwh,variable_cost,"
              "ramp_up_mw_per_min,ramp_down_mw_per_min,initial_mw,min_stable_mw,startup_cost,"
              "unidentified");
  return found.names();
}

/// A solution, an export, or the blocks beside one. A covariance looks like anybody's.
bool is_unrecorded_file(const fs::path& file) {
  constexpr int enough = 200;
  const auto is_export = [](const fs::path& path) {
    return fits(start_of(path, enough),
                "[*] The scenario's objective is this programme's times *[0-9].\nNAME*");
  };
  const std::string start = start_of(file, enough);
  for (const char* word : {"objective", "note the last iterate,", "weight", "direction"}) {
    if (fits(start, (std::string("status *\n") + word + " *").c_str())) return true;
  }
  if (file.extension() != ".dec") return is_export(file);
  return start.starts_with("PRESOLVED") && (is_export(fs::path(file).replace_extension(".qps")) ||
                                            is_export(fs::path(file).replace_extension(".mps")));
}

}  // namespace

std::vector<std::string> unrecorded_results(const fs::path& folder, ResultKind kind,
                                            const std::string& name, bool has_record) {
  if (kind == ResultKind::solve) return unrecorded_solve(folder);
  if (kind == ResultKind::scores) return unrecorded_scores(folder);
  if (kind == ResultKind::fitted_scenario) return unrecorded_fitted_scenario(folder);
  if (kind == ResultKind::sweep)
    return page_and_table(folder, "sweep.html", "sweep.csv", "point,*,status,product,price,*");
  if (kind == ResultKind::reproduction)
    return page_and_table(folder, "reproduction.html", "claims.csv", "experiment,claim,verdict,*");
  if (has_record) return {};
  if (kind == ResultKind::calibration) return unrecorded_calibration(folder);
  if (kind == ResultKind::single_file && is_unrecorded_file(folder / name)) return {name};
  return {};
}

}  // namespace powereq
