// A folder of files that a user will go on to edit, and that must therefore never be replaced.
#pragma once

#include <filesystem>
#include <iosfwd>
#include <string>
#include <system_error>

#include "common/files/staged_output.hpp"
#include "powereq/error.hpp"

namespace powereq::input {

/// Writes every file on `commit`, or none. Opening one that exists throws InputError.
class NewFiles {
 public:
  explicit NewFiles(const std::filesystem::path& folder) : folder_(folder), staged_(folder) {}

  std::ostream& open(const std::string& name) {
    std::error_code absent;
    if (exists(std::filesystem::symlink_status(folder_ / name, absent))) {
      throw InputError((folder_ / name).string() +
                       ": already exists, so nothing was written; choose another folder");
    }
    return staged_.open(name);
  }

  void commit() { staged_.commit(); }

 private:
  std::filesystem::path folder_;
  StagedOutput staged_;
};

}  // namespace powereq::input
