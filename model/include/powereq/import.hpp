// Markets from the files of other tools.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "powereq/market.hpp"
#include "powereq/qp/solver.hpp"

namespace powereq {

struct ImportOptions {
  /// The omissions that may be made, by name, such as "voltage-law". docs/import.md lists them.
  std::vector<std::string> accept;
  /// For the trial solve that shows whether a difference between the models moves a price.
  qp::Options solver;
  /// Ends a refusal, given the names that `accept` lacks. Unset: it speaks of this struct.
  std::function<std::string(const std::vector<std::string>&)> advice;
};

struct ImportedMarket {
  Market market;                   ///< Its `omissions` say what was left out.
  std::vector<std::string> notes;  ///< What was rewritten with no effect on prices.
};

/// A folder written by PyPSA's `export_to_csv_folder`, as a spot market with a zone for each bus
/// and no risk aversion, whose prices are PyPSA's. Throws InputError for bad input, and for
/// omissions that are not accepted, all of which it names.
ImportedMarket import_pypsa(const std::filesystem::path& folder, const ImportOptions& options = {});

}  // namespace powereq
