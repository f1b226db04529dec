#include "common/files/staged_output.hpp"

#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <list>
#include <mutex>
#include <set>

#include "common/files/record.hpp"
#include "common/files/stage.hpp"
#include "common/files/unrecorded_results.hpp"
#include "powereq/error.hpp"

namespace powereq {

namespace fs = std::filesystem;

namespace {

/// Nobody waits for a folder with its mutex held, or Ctrl-C would wait for another process.
struct Registry {
  std::mutex mutex;
  std::set<std::unique_ptr<Stage>*> live;
  bool abandoned = false;
};

/// Never destroyed, since a signal may arrive while the program exits.
Registry& registry() {
  static auto* const instance = new Registry;
  return *instance;
}

std::unique_lock<std::mutex> lock_unless_abandoned(const fs::path& folder) {
  std::unique_lock lock(registry().mutex);
  if (registry().abandoned) cannot_write(folder, std::make_error_code(std::errc::interrupted));
  return lock;
}

bool is_present(const fs::path& file) {
  std::error_code absent;
  return fs::exists(fs::symlink_status(file, absent));
}

/// It makes no folder to find out, as another run might start to use it.
void check_writable(const fs::path& folder) {
  fs::path nearest = folder;
  while (nearest.has_relative_path() && !is_present(nearest)) nearest = nearest.parent_path();
  // Another run may have removed it since.
  if (access((nearest / ".").c_str(), W_OK | X_OK) != 0 && errno != ENOENT)
    cannot_write(folder.empty() ? "." : folder, last_error());
}

/// What a folder holds of one result.
struct Earlier {
  Record record;
  std::set<std::string> unchanged;

  Earlier(const fs::path& folder, ResultKind kind, const std::string& name) {
    if (record_name(kind, name).empty()) return;
    const fs::path file = folder / record_name(kind, name);
    const std::optional<Record> found = read_record(file);
    if (!found && is_present(file) && fingerprint_of(file) != Fingerprint()) {
      throw InputError(file.string() + ": is not a record that powereq can read; remove it");
    }
    record = found.value_or(Record());
    for (const auto& [listed, written] : record) {
      if (fingerprint_of(folder / listed) == written) unchanged.insert(listed);
    }
    for (std::string& listed : unrecorded_results(folder, kind, name, found.has_value()))
      unchanged.insert(std::move(listed));
  }
};

}  // namespace

struct StagedOutput::State {
  struct File {
    std::string name;
    ResultKind kind;
    bool is_written;
    std::ofstream stream;
  };

  fs::path folder;
  ResultKind kind;
  std::vector<fs::path> inputs;
  std::unique_ptr<Stage> stage;
  bool is_staging = false;  ///< Unlike `stage`, it may be read without the mutex.
  std::list<File> files;

  File& add(const std::string& name, bool is_written) {
    files.remove_if([&](const File& file) { return file.name == name; });
    return files.emplace_back(File{name, kind, is_written});
  }

  bool is_input(const std::string& name) const {
    return std::ranges::any_of(inputs, [&](const fs::path& input) {
      std::error_code absent;
      return fs::equivalent(folder / name, input, absent);
    });
  }

  bool holds_an_input() const {
    return std::ranges::any_of(inputs,
                               [&](const fs::path& input) { return is_input(input.filename()); });
  }

  /// Why `file` cannot have its name, or nothing.
  std::string obstacle(const File& file, const Earlier& earlier) const {
    const fs::path target = folder / file.name;
    if (!is_present(target)) return "";
    const bool is_ours = earlier.unchanged.contains(file.name);
    const char* cure = "; move it, or write the output elsewhere";
    if (!file.is_written) {
      // Among a scenario's own files, nobody takes it for a result.
      if (is_ours || holds_an_input()) return "";
      return std::string("is not a result of powereq's, but would pass for one") + cure;
    }
    if (is_input(file.name))
      return "this is an input, and is never overwritten; write the output elsewhere";
    std::error_code absent;
    if (const auto status = fs::status(target, absent);
        fs::exists(status) && !fs::is_regular_file(status)) {
      return std::string("cannot write a file in the place of ") +
             (fs::is_directory(status) ? "a folder" : "a device or pipe");
    }
    if (file.kind == ResultKind::scenario)
      return "already exists, so nothing was written; choose another folder";
    // An empty file is how `mktemp` hands out a name.
    const bool is_spare = file.kind == ResultKind::single_file && !fs::is_symlink(target) &&
                          fs::is_empty(target, absent);
    if (is_ours || is_spare) return "";
    return std::string(earlier.record.contains(file.name)
                           ? "has changed since powereq wrote it, and is never overwritten"
                           : "is no earlier result of this command, and is never overwritten") +
           cure;
  }

  /// The earlier results' files that may go. Throws if something else is in the way. Hold the lock.
  std::set<std::string> superseded() const {
    clear_dead_stages(folder);
    std::map<std::string, Earlier> by_record;
    for (const File& file : files) {
      if (file.kind == ResultKind::example) continue;
      const Earlier& earlier =
          by_record.try_emplace(record_name(file.kind, file.name), folder, file.kind, file.name)
              .first->second;
      if (const std::string cause = obstacle(file, earlier); !cause.empty())
        throw InputError((folder / file.name).string() + ": " + cause);
    }
    std::set<std::string> names;
    for (auto& [record, earlier] : by_record) names.merge(earlier.unchanged);
    std::erase_if(names, [&](const std::string& name) { return is_input(name); });
    return names;
  }

  /// Adds to `names` the `earlier` files that only go, and then those that come.
  void add_changes(std::set<std::string> earlier, std::vector<std::string>& names) const {
    std::vector<std::string> coming;
    for (const File& file : files) {
      const bool gives_way = file.kind == ResultKind::example && is_present(folder / file.name);
      if (!file.is_written || gives_way) continue;
      earlier.erase(file.name);
      coming.push_back(file.name);
    }
    names.insert(names.end(), earlier.begin(), earlier.end());
    names.insert(names.end(), coming.begin(), coming.end());
  }

  /// Closes the files and writes their records, whose names it returns.
  std::vector<std::string> finish_staging() {
    const auto lock = lock_unless_abandoned(folder);
    std::map<std::string, Record> records;
    for (File& file : files) {
      if (!file.is_written) continue;
      // Closing tries the unwritten bytes again, which leaves the cause of a failure in errno.
      file.stream.close();
      const auto written = file.stream ? fingerprint_of(stage->path_for(file.name)) : std::nullopt;
      if (!written) cannot_write(folder / file.name, last_error());
      records[record_name(file.kind, file.name)][file.name] = *written;
    }
    records.erase("");
    std::vector<std::string> names;
    for (const auto& [name, record] : records) {
      std::ofstream out(stage->path_for(name), std::ios::binary);
      if (!(out << record_text(record) << std::flush)) cannot_write(folder / name, last_error());
      names.push_back(name);
    }
    return names;
  }
};

// A way through a folder that has yet to be made, as in `new/..`, would hide what lies at its end.
StagedOutput::StagedOutput(const fs::path& folder, ResultKind kind, std::vector<fs::path> inputs)
    : state_(new State{folder, kind, std::move(inputs)}) {
  std::error_code error;
  if (std::ranges::count(folder, "..") > 0 && !is_present(folder)) {
    const fs::path plain = fs::weakly_canonical(fs::absolute(folder), error);
    if (!error) state_->folder = plain;
  }
  const std::lock_guard lock(registry().mutex);
  registry().live.insert(&state_->stage);
}

StagedOutput::~StagedOutput() {
  const std::lock_guard lock(registry().mutex);
  state_->files.clear();
  state_->stage.reset();
  registry().live.erase(&state_->stage);
}

void StagedOutput::go_on_with(ResultKind kind) { state_->kind = kind; }

void StagedOutput::claim(const std::string& name) { state_->add(name, true); }

void StagedOutput::reserve(const std::string& name) { state_->add(name, false); }

void StagedOutput::check() const {
  check_writable(state_->folder);
  const FolderLock lock(state_->folder, FolderLock::to_write);
  state_->superseded();
}

std::ostream& StagedOutput::open(const std::string& name) {
  auto stage = state_->is_staging ? nullptr : std::make_unique<Stage>(state_->folder);
  const auto lock = lock_unless_abandoned(state_->folder);
  if (stage) state_->stage = std::move(stage), state_->is_staging = true;
  std::ofstream& stream = state_->add(name, true).stream;
  stream.open(state_->stage->path_for(name), std::ios::binary);
  if (!stream) cannot_write(state_->folder / name, last_error());
  return stream;
}

void StagedOutput::write(const std::string& name, std::string_view bytes) {
  if (!(open(name) << bytes << std::flush)) cannot_write(state_->folder / name, last_error());
}

bool StagedOutput::commit(const std::function<bool(const std::set<std::string>&)>& is_better) {
  if (!state_->is_staging) return true;
  std::vector<std::string> names = state_->finish_staging();
  auto lock = lock_unless_abandoned(state_->folder);
  if (!state_->stage->become_folder()) {
    lock.unlock();
    const FolderLock folder_lock(state_->folder, FolderLock::to_write);
    const std::set<std::string> earlier = state_->superseded();
    if (is_better && is_better(earlier)) return false;
    state_->add_changes(earlier, names);
    lock = lock_unless_abandoned(state_->folder);
    state_->stage->switch_to_new(names);
  }
  state_->files.clear();
  state_->stage.reset();
  state_->is_staging = false;
  return true;
}

void check_single_file(const fs::path& file, std::vector<fs::path> inputs) {
  StagedOutput output(file.parent_path(), ResultKind::single_file, std::move(inputs));
  output.claim(file.filename());
  output.check();
}

void write_single_file(const fs::path& file, std::vector<fs::path> inputs,
                       const std::function<void(std::ostream&)>& write) {
  check_single_file(file, inputs);
  StagedOutput output(file.parent_path(), ResultKind::single_file, std::move(inputs));
  write(output.open(file.filename()));
  output.commit();
}

void abandon_staged_outputs() {
  const std::lock_guard lock(registry().mutex);
  registry().abandoned = true;
  for (std::unique_ptr<Stage>* stage : registry().live) stage->reset();
}

}  // namespace powereq
