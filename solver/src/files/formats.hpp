// The reader of each format of problem file. Each throws InputError.
#pragma once

#include <fmt/core.h>

#include "files/text.hpp"
#include "powereq/qp/files.hpp"

namespace powereq::qp::files {

NamedProblem from_mps(std::string_view text, std::string_view source, ReadOptions options);
NamedProblem from_lp(std::string_view text, std::string_view source, ReadOptions options);

/// Why an integer variable is refused.
inline std::string integer_refusal(std::string_view name) {
  return fmt::format(
      "integer variables are not supported, and {} is one; --relax (in code, the option relax) "
      "reads them as continuous",
      shown(name));
}

/// Negates the objective of a file that maximises, leaving no -0.
void make_minimisation(NamedProblem& named);

}  // namespace powereq::qp::files
