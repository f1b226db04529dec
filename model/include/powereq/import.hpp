// Markets from the files of other tools.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "powereq/market.hpp"

namespace powereq {

struct ImportedMarket {
  Market market;
  std::vector<std::string> notes;  ///< What was left out or changed, a sentence each.
};

/// A folder written by PyPSA's `export_to_csv_folder`, as a spot market with a zone for each bus
/// and no risk aversion. Throws InputError with the file, the place and the cause.
ImportedMarket import_pypsa(const std::filesystem::path& folder);

}  // namespace powereq
