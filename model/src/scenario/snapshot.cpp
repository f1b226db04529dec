#include "scenario/snapshot.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/names.hpp"
#include "base/text_file.hpp"
#include "tables/table.hpp"

namespace powereq::input {
namespace {

constexpr std::string_view frame_ending = " (a frame)";

class SnapshotWriter {
 public:
  SnapshotWriter(const ScenarioSource& source, const std::vector<FileReading>& readings)
      : source_texts_(std::get_if<ScenarioTexts>(&source)), readings_(readings) {}

  ScenarioTexts write(const Node& root) && {
    std::string toml;
    texts_["scenario.toml"];  // So that no table takes the name.
    add_keys(root, "", nullptr, toml);
    texts_["scenario.toml"] = std::move(toml);
    return std::move(texts_);
  }

 private:
  /// A line for each value keeps their order. `table_read` is the reading of `table`, if any.
  void add_keys(const Node& table, const std::string& prefix, const FileReading* table_read,
                std::string& toml) {
    for (const Node& node : table.children) {
      const auto own = std::ranges::find(readings_, node.key, &FileReading::key);
      const FileReading* read = own != readings_.end() ? &*own
                                : node.name == "file"  ? table_read
                                                       : nullptr;
      const std::string key = prefix + toml_key(node.name);
      if (node.is(Node::Kind::table) && !node.children.empty()) {
        add_keys(node, key + '.', read, toml);
      } else {
        toml += fmt::format("{} = {}\n", key,
                            read ? toml_text(add_file(node, read->file)) : value_of(node));
      }
    }
  }

  static std::string value_of(const Node& node) {
    if (node.is(Node::Kind::table)) return "{}";
    if (node.is(Node::Kind::text)) return toml_text(node.spelling);
    if (!node.is(Node::Kind::list)) return node.spelling;
    std::string list = "[\n";
    for (const Node& item : node.children) list += value_of(item) + ",\n";
    return list + ']';
  }

  /// Returns its name among the texts, which has no folder.
  std::string add_file(const Node& file, const std::string& origin) {
    if (file.is(Node::Kind::frame)) {
      return texts_.emplace(file.key + std::string(frame_ending), *file.csv).first->first;
    }
    std::string& name = names_[origin];
    if (!name.empty()) return name;
    const std::string plain = name = std::filesystem::path(origin).filename().string();
    for (int copy = 2; texts_.contains(name); ++copy) name = fmt::format("{}-{}", copy, plain);
    const bool is_text = source_texts_ != nullptr && !file.from_program;
    texts_[name] = is_text ? source_texts_->at(origin) : read_bytes(origin, max_table_bytes);
    return name;
  }

  const ScenarioTexts* source_texts_;
  const std::vector<FileReading>& readings_;
  ScenarioTexts texts_;
  std::map<std::string, std::string> names_;  ///< Of the files so far, by where they were read.
};

}  // namespace

ScenarioTexts snapshot(const ScenarioSource& source, const Node& root,
                       const std::vector<FileReading>& readings) {
  return SnapshotWriter(source, readings).write(root);
}

void restore_frames(Node& node, const ScenarioTexts& texts) {
  for (Node& child : node.children) restore_frames(child, texts);
  if (!node.spelling.ends_with(frame_ending) || !texts.contains(node.spelling)) return;
  node.kind = Node::Kind::frame;
  node.csv = std::make_shared<const std::string>(texts.at(node.spelling));
}

}  // namespace powereq::input
