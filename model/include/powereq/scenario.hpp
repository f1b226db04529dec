// Scenario files: a TOML file and the tables that it names.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "powereq/market.hpp"

namespace powereq {

struct Scenario {
  Market market;
  std::vector<std::string> warnings;
  std::vector<std::filesystem::path> files;  ///< Every file that was read.
};

/// Reads and validates a scenario. Each of `settings` is `KEY=VALUE`, where `*` in the dotted key
/// stands for every name. Throws InputError with the file, the place and the cause.
Scenario read_scenario(const std::filesystem::path& file,
                       const std::vector<std::string>& settings = {});

/// Writes scenario.toml and its tables into `folder`, with `comment` at the top of the first.
/// Throws InputError, and writes nothing, if one of the files exists.
void write_scenario(const Market& market, const std::filesystem::path& folder,
                    const std::string& comment = "");

/// The same for a small synthetic scenario to start from, whose comments explain each key.
void write_starter_scenario(const std::filesystem::path& folder);

}  // namespace powereq
