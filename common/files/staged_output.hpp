// Files that appear together and whole, or not at all, and never in place of an input.
#pragma once

#include <filesystem>
#include <iosfwd>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace powereq {

/// Collects files in a hidden folder inside `folder`, and moves them into place on `commit`.
/// Destroyed before that, it leaves the disk as it found it.
///
/// A target that is one of `inputs` or is a folder throws InputError. A failure of the file
/// system, such as a full disk, throws std::system_error.
class StagedOutput {
 public:
  /// Creates `folder` if need be.
  explicit StagedOutput(const std::filesystem::path& folder,
                        std::vector<std::filesystem::path> inputs = {});
  ~StagedOutput();
  StagedOutput(const StagedOutput&) = delete;
  StagedOutput& operator=(const StagedOutput&) = delete;

  /// A stream for the file `name`, which may lie in a subfolder. `commit` closes and checks it.
  std::ostream& open(const std::string& name);
  void write(const std::string& name, std::string_view bytes);
  /// Where to write `name`, for code that wants a path and checks its own writes.
  std::filesystem::path path(const std::string& name);
  /// Has `commit` delete `name`, left by an earlier run. An input of that name stays.
  void remove(const std::string& name);

  void commit();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Throws InputError if `target` is a folder, or is one of `inputs` by any name. Lets a command
/// refuse before its long work.
void check_not_an_input(const std::filesystem::path& target,
                        const std::vector<std::filesystem::path>& inputs);

/// One file, whole or not at all.
void write_whole_file(const std::filesystem::path& file, std::string_view bytes,
                      std::vector<std::filesystem::path> inputs = {});

/// For a program that is about to exit: waits for a commit in progress, deletes whatever any
/// thread has staged, and makes all later staging throw.
void abandon_staged_outputs();

}  // namespace powereq
