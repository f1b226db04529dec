// From a file of any accepted kind to delimited text.
#pragma once

#include <string>

#include "tables/table.hpp"

namespace powereq::input {

struct Unpacked {
  std::string bytes;
  std::string name;       ///< The file's, and its sheet's.
  std::string container;  ///< "gzip", "zip" or "workbook"; empty for plain text.
  bool is_sheet = false;
};

/// The content decides, not the file's name. `expected` is as for `Table::read`.
Unpacked unpack(std::string bytes, const std::string& name,
                const std::vector<std::string>& expected, const Conventions& conventions);

}  // namespace powereq::input
