// The numerical experiments of Troha and Hauser (arXiv 1409.6645), and a test of each claim.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "powereq/study.hpp"

namespace powereq {

struct ReproductionInput {
  /// The scenario for the national experiments. Empty: the synthetic system built into the library.
  std::filesystem::path national;
  std::vector<std::string> settings;  ///< `KEY=VALUE`, for that scenario.
  /// What a start is assumed to cost for each MW of capacity, if no plant has a start-up cost.
  double startup_cost_per_mw = 50;
  /// A scenario whose horizon covers the national one, such as a fit's. If it is set, its price and
  /// fuel mix on those days are shown beside the paper's model's.
  std::filesystem::path fitted;
};

enum class Verdict { holds, fails, untested };

/// "holds", "does not hold" or "not tested".
std::string_view to_string(Verdict verdict);

struct Claim {
  std::string experiment;
  std::string text;
  Verdict verdict = Verdict::untested;
  std::string evidence;  ///< The figures behind the verdict, and the test that they were put to.
};

struct Reproduction {
  std::vector<Claim> claims;
  std::vector<Outcome> outcomes;  ///< Of every solve.
  /// reproduction.html, claims.csv, and below scenarios/ the built-in scenarios and sweep files.
  std::vector<TextFile> files;
  std::vector<std::filesystem::path> inputs;  ///< The files of the national scenario.
  std::vector<std::string> warnings;          ///< From reading them.
};

/// Throws InputError for a malformed national scenario.
Reproduction reproduce(const ReproductionInput& input = {}, const StudyOptions& options = {});

}  // namespace powereq
