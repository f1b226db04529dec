// What the writer and the reader of result folders share.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "powereq/equilibrium.hpp"

namespace powereq::result_files {

inline constexpr const char* summary = "summary.json";
inline constexpr const char* report = "report.html";
inline constexpr const char* prices = "prices.csv";
inline constexpr const char* positions = "positions.csv";
inline constexpr const char* players = "players.csv";
inline constexpr const char* unserved = "unserved.csv";
inline constexpr const char* zone_unserved = "zone_unserved.csv";
inline constexpr const char* reserve = "reserve.csv";
inline constexpr const char* sensitivities = "sensitivities.csv";

inline const char* role(const Market& market, int player) {
  return player < market.producers.size() ? "producer" : "consumer";
}

/// The headers that follow `time`: the names, of which one that is itself "time" gets a number.
std::vector<std::string> series_headers(std::vector<std::string> names);

std::string summary_json(const Market& market, const Equilibrium& equilibrium);

/// Everything but the solution and the convergence.
Equilibrium read_summary(const std::filesystem::path& file);

}  // namespace powereq::result_files
