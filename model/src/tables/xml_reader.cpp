#include "tables/xml_reader.hpp"

#include <expat.h>
#include <fmt/format.h>

#include <exception>

#include "tables/table.hpp"

namespace powereq::input {
namespace {

std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

struct XmlState {
  XML_Parser parser;
  const XmlEvents& events;
  std::string text;
  std::exception_ptr thrown;
};

// No exception may cross the parser, which is C.
template <typename Action>
void on_xml_event(void* data, Action action) {
  auto& state = *static_cast<XmlState*>(data);
  try {
    if (!state.thrown) action(state);
  } catch (const std::exception&) {
    state.thrown = std::current_exception();
    XML_StopParser(state.parser, XML_FALSE);
  }
}

void open_element(void* data, const char* name, const char** attributes) {
  on_xml_event(data, [&](XmlState& state) {
    state.text.clear();
    if (state.events.open) state.events.open({local_name(name), attributes});
  });
}

void close_element(void* data, const char* name) {
  on_xml_event(data, [&](XmlState& state) {
    if (state.events.close) state.events.close(local_name(name), state.text);
    state.text.clear();
  });
}

void add_characters(void* data, const char* text, int size) {
  on_xml_event(data, [&](XmlState& state) { state.text.append(text, size); });
}

// No workbook has one, and its entities could swell past any limit.
void stop_at_doctype(void* data, const char* /*name*/, const char* /*system*/,
                     const char* /*public_id*/, int /*has_subset*/) {
  XML_StopParser(static_cast<XmlState*>(data)->parser, XML_FALSE);
}

}  // namespace

std::string_view XmlTag::operator[](std::string_view attribute) const {
  for (const char** pair = attributes; *pair != nullptr; pair += 2) {
    if (local_name(pair[0]) == attribute) return pair[1];
  }
  return {};
}

void read_xml(const ZipArchive& archive, const std::string& member, const std::string& name,
              const XmlEvents& events) {
  const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(XML_ParserCreate(nullptr),
                                                                       XML_ParserFree);
  if (!parser) throw std::bad_alloc();
  XmlState state{parser.get(), events};
  XML_SetUserData(parser.get(), &state);
  XML_SetElementHandler(parser.get(), open_element, close_element);
  XML_SetCharacterDataHandler(parser.get(), add_characters);
  XML_SetStartDoctypeDeclHandler(parser.get(), stop_at_doctype);
  const auto parse = [&](std::string_view piece) {
    const int size = static_cast<int>(piece.size());
    if (XML_Parse(parser.get(), piece.data(), size, size == 0) == XML_STATUS_OK) return;
    if (state.thrown) std::rethrow_exception(state.thrown);
    throw InputError(fmt::format("{}: the workbook is damaged: {}: {}", name, quote(member),
                                 XML_ErrorString(XML_GetErrorCode(parser.get()))));
  };
  archive.read(member, parse);
  parse("");
}

}  // namespace powereq::input
