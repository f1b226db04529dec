// Compressed files. Every failure is an InputError that starts with the file's name.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

struct zip;

namespace powereq::input {

bool is_gzip(std::string_view bytes);
bool is_zip(std::string_view bytes);

/// Refuses to unpack more than `max_table_bytes`.
std::string gunzip(std::string_view bytes, const std::string& name);

class ZipArchive {
 public:
  /// `bytes` must outlive this object.
  ZipArchive(std::string_view bytes, std::string name);

  /// Without folders, and without what macOS adds.
  std::vector<std::string> members() const;
  bool has(const std::string& member) const;

  /// Hands the member over piece by piece. Refuses to unpack more than `max_table_bytes` of it.
  void read(const std::string& member, const std::function<void(std::string_view)>& take) const;

 private:
  std::string name_;
  std::unique_ptr<zip, void (*)(zip*)> archive_;
};

}  // namespace powereq::input
