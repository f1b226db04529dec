// A folder of files that a user will go on to edit, and that must therefore never be replaced.
#pragma once

#include "common/files/staged_output.hpp"

namespace powereq::input {

struct NewFiles : StagedOutput {
  explicit NewFiles(const std::filesystem::path& folder)
      : StagedOutput(folder, ResultKind::scenario) {}
};

}  // namespace powereq::input
