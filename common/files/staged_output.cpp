#include "common/files/staged_output.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <fstream>
#include <list>
#include <mutex>
#include <set>
#include <system_error>

#include "powereq/error.hpp"

namespace powereq {

namespace fs = std::filesystem;

namespace {

[[noreturn]] void cannot_write(const fs::path& file, std::error_code cause) {
  throw std::system_error(cause, "cannot write " + file.string());
}

std::error_code last_error() { return {errno != 0 ? errno : EIO, std::generic_category()}; }

bool is_input(const fs::path& target, const std::vector<fs::path>& inputs) {
  return std::any_of(inputs.begin(), inputs.end(), [&](const fs::path& input) {
    std::error_code absent;
    return fs::equivalent(target, input, absent);
  });
}

}  // namespace

/// What one output has put on the disk that must go if it is not committed.
struct OutputTraces {
  fs::path stage;
  std::vector<fs::path> made_folders;  ///< Outermost first.

  void make_folder(const fs::path& folder) {
    std::error_code error;
    if (folder.empty() || fs::is_directory(folder, error)) return;
    if (folder.has_relative_path()) make_folder(folder.parent_path());
    if (fs::create_directory(folder, error)) made_folders.push_back(folder);
    if (error == std::errc::file_exists) error = std::make_error_code(std::errc::not_a_directory);
    if (error) cannot_write(folder, error);
  }

  void erase() {
    std::error_code ignored;
    if (!stage.empty()) fs::remove_all(stage, ignored);
    // A folder that holds anything is not removed.
    for (; !made_folders.empty(); made_folders.pop_back()) fs::remove(made_folders.back(), ignored);
    stage.clear();
  }
};

namespace {

struct Registry {
  std::mutex mutex;
  std::set<OutputTraces*> live;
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

/// Renames that are undone, last first, unless they are kept.
class Renames {
 public:
  ~Renames() {
    std::error_code ignored;
    for (; !done_.empty(); done_.pop_back()) {
      fs::rename(done_.back().second, done_.back().first, ignored);
    }
  }

  std::error_code add(const fs::path& from, const fs::path& to) {
    std::error_code error;
    fs::rename(from, to, error);
    if (!error) done_.emplace_back(from, to);
    return error;
  }

  void keep() { done_.clear(); }

 private:
  std::vector<std::pair<fs::path, fs::path>> done_;
};

}  // namespace

struct StagedOutput::State {
  struct File {
    fs::path target;
    fs::path staged;  ///< Empty: the target is only to be deleted.
    std::ofstream stream;
  };

  fs::path folder;
  std::vector<fs::path> inputs;
  OutputTraces traces;
  std::list<File> files;

  ~State() {
    const std::lock_guard lock(registry().mutex);
    traces.erase();
    registry().live.erase(&traces);
  }

  /// The staged file keeps its name, from which a writer may choose the format.
  File& add(const std::string& name) {
    const fs::path target = folder / name;
    check_not_an_input(target, inputs);
    const fs::path staged = traces.stage / "new" / name;
    std::error_code error;
    fs::create_directories(staged.parent_path(), error);
    if (error) cannot_write(target, error);
    files.remove_if([&](const File& file) { return file.target == target; });
    return files.emplace_back(File{target, staged});
  }
};

StagedOutput::StagedOutput(const fs::path& folder, std::vector<fs::path> inputs)
    : state_(std::make_unique<State>()) {
  state_->folder = folder;
  state_->inputs = std::move(inputs);
  const auto lock = lock_unless_abandoned(folder);
  registry().live.insert(&state_->traces);
  state_->traces.make_folder(folder);
  std::string stage = (folder / ".powereq-XXXXXX").string();
  if (mkdtemp(stage.data()) == nullptr) cannot_write(folder.empty() ? "." : folder, last_error());
  state_->traces.stage = stage;
}

StagedOutput::~StagedOutput() = default;

std::ostream& StagedOutput::open(const std::string& name) {
  const auto lock = lock_unless_abandoned(state_->folder);
  State::File& file = state_->add(name);
  file.stream.open(file.staged, std::ios::binary);
  if (!file.stream) cannot_write(file.target, last_error());
  return file.stream;
}

void StagedOutput::write(const std::string& name, std::string_view bytes) {
  if (!(open(name) << bytes << std::flush)) cannot_write(state_->folder / name, last_error());
}

fs::path StagedOutput::path(const std::string& name) {
  const auto lock = lock_unless_abandoned(state_->folder);
  return state_->add(name).staged;
}

void StagedOutput::remove(const std::string& name) {
  const fs::path target = state_->folder / name;
  std::error_code absent;
  if (fs::is_regular_file(target, absent) && !is_input(target, state_->inputs)) {
    state_->files.push_back({target});
  }
}

void StagedOutput::commit() {
  for (State::File& file : state_->files) {
    if (!file.stream.is_open()) continue;
    // Closing tries the unwritten bytes again, which leaves the cause of a failure in errno.
    file.stream.close();
    if (!file.stream) cannot_write(file.target, last_error());
  }
  const auto lock = lock_unless_abandoned(state_->folder);
  // All the old files leave before a new one arrives, so the folder never holds a mixture.
  Renames renames;
  int count = 0;
  for (const State::File& file : state_->files) {
    if (!fs::exists(fs::symlink_status(file.target))) continue;
    const auto error = renames.add(file.target, state_->traces.stage / std::to_string(++count));
    if (error) cannot_write(file.target, error);
  }
  for (const State::File& file : state_->files) {
    if (file.staged.empty()) continue;
    state_->traces.make_folder(file.target.parent_path());
    if (const auto error = renames.add(file.staged, file.target)) cannot_write(file.target, error);
  }
  renames.keep();
  state_->files.clear();
  state_->traces.made_folders.clear();
}

void check_not_an_input(const fs::path& target, const std::vector<fs::path>& inputs) {
  if (is_input(target, inputs)) {
    throw InputError(target.string() + ": this is an input, and is never overwritten; " +
                     "write the output elsewhere");
  }
  std::error_code absent;
  const fs::file_status status = fs::status(target, absent);
  if (fs::exists(status) && !fs::is_regular_file(status)) {
    throw InputError(target.string() + ": cannot write a file in the place of " +
                     (fs::is_directory(status) ? "a folder" : "a device or pipe"));
  }
}

void write_whole_file(const fs::path& file, std::string_view bytes, std::vector<fs::path> inputs) {
  StagedOutput output(file.parent_path(), std::move(inputs));
  output.write(file.filename(), bytes);
  output.commit();
}

void abandon_staged_outputs() {
  const std::lock_guard lock(registry().mutex);
  registry().abandoned = true;
  for (OutputTraces* traces : registry().live) traces->erase();
}

}  // namespace powereq
