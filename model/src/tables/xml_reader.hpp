// The XML within a workbook, as a stream of events.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "tables/archives.hpp"

namespace powereq::input {

/// Names are given without their namespace's prefix.
struct XmlTag {
  std::string_view name;
  const char** attributes;

  /// Empty if the attribute is absent.
  std::string_view operator[](std::string_view attribute) const;
};

struct XmlEvents {
  std::function<void(const XmlTag& tag)> open;
  /// `text` is what stood between the last tag and this one.
  std::function<void(std::string_view name, std::string_view text)> close;
};

/// The events may throw. Throws InputError, starting with `name`, for what is not XML.
void read_xml(const ZipArchive& archive, const std::string& member, const std::string& name,
              const XmlEvents& events);

}  // namespace powereq::input
