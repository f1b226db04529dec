// The scenario that `powereq init` writes. It is compiled in, so an installed copy has it too.
#pragma once

#include <filesystem>

namespace powereq::input {

/// Throws InputError, and writes nothing, if one of its files exists.
void write_starter_scenario(const std::filesystem::path& folder);

}  // namespace powereq::input
