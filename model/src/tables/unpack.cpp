#include "tables/unpack.hpp"

#include <fmt/format.h>

#include "tables/workbook.hpp"

namespace powereq::input {
namespace {

bool holds_workbook(std::string_view bytes, const std::string& name) {
  return is_zip(bytes) && is_workbook(ZipArchive(bytes, name));
}

std::string only_member(std::string_view bytes, const std::string& name) {
  const ZipArchive archive(bytes, name);
  const std::vector<std::string> members = archive.members();
  if (members.size() != 1) {
    throw InputError(fmt::format(
        "{}: is a zip archive of {} files, and no .xlsx workbook; unpack the one that you need, or "
        "save the sheet as CSV",
        name, members.size()));
  }
  std::string content;
  archive.read(members.front(), [&](std::string_view piece) { content += piece; });
  return content;
}

}  // namespace

Unpacked unpack(std::string bytes, const std::string& name,
                const std::vector<std::string>& expected, const Conventions& conventions) {
  std::string container;
  if (is_gzip(bytes)) {
    bytes = gunzip(bytes, name);
    container = "gzip";
  } else if (is_zip(bytes) && !holds_workbook(bytes, name)) {
    bytes = only_member(bytes, name);
    container = "zip";
  }
  if (holds_workbook(bytes, name)) {
    SheetText sheet = read_sheet(ZipArchive(bytes, name), name, expected, conventions);
    return {std::move(sheet.csv), name + ", sheet " + quote(sheet.name), "workbook", true};
  }
  if (bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw InputError(name + ": is an .xls or encrypted workbook; save the sheet as CSV or .xlsx");
  }
  if (!conventions.sheet.empty()) {
    throw InputError(name + ": is not a workbook, so it has no sheet " + quote(conventions.sheet));
  }
  return {std::move(bytes), name, container};
}

}  // namespace powereq::input
