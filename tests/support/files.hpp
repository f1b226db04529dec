// Where tests find their inputs and put their outputs.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>

namespace powereq::testing {

/// A path below the folder of reference cases and data, which may be absent.
std::filesystem::path shared_path(std::string_view relative = "");

/// A path below the root of the checkout.
std::filesystem::path source_path(std::string_view relative);

std::string read_text(const std::filesystem::path& file);

/// Every entry below a folder, hidden ones too, with the bytes of a file.
std::map<std::string, std::string> snapshot(const std::filesystem::path& folder);

/// An empty folder that is removed with this object.
class ScratchFolder {
 public:
  ScratchFolder();
  ~ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  const std::filesystem::path& path() const { return path_; }

  /// Writes a file in the folder and returns its path.
  std::filesystem::path write(std::string_view name, std::string_view bytes) const;

 private:
  std::filesystem::path path_;
};

}  // namespace powereq::testing

#define SKIP_WITHOUT_SHARED()                                    \
  if (!std::filesystem::exists(powereq::testing::shared_path())) \
  GTEST_SKIP() << "the folder of reference cases and data is absent"
