// Pages and tables get mailed, so they do not say where their author keeps files.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace powereq {

/// A message or a setting, in which each absolute path is cut down to the name of its file.
std::string without_folders(std::string_view text);
std::vector<std::string> without_folders(std::vector<std::string> texts);

/// Likewise, but they keep the last folders where only those tell them apart.
std::vector<std::string> distinct_without_folders(const std::vector<std::string>& labels);

}  // namespace powereq
