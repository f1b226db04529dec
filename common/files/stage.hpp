// Switches some of a folder's files from old to new in one step, and touches no others.
//
// No system call renames several files, but one can turn a link that they all pass through. In a
// hidden folder, the stage, `old/` and `new/` hold the two versions and `current` is such a link:
//
//   1. each file gives way to a link to `STAGE/current/NAME`, where `current` leads to `old/`;
//   2. `current` is turned to `new/`;
//   3. each link gives way to the file that it leads to, if there is one.
//
// Only step 2 changes what a reader finds. Step 3 also mends the folder after a failure or a kill,
// on whichever side of step 2 that came. A folder that does not exist yet needs no links: its stage
// lies beside it, and `new/` is renamed to be it.
#pragma once

#include <filesystem>
#include <string>
#include <system_error>
#include <vector>

namespace powereq {

/// Among the threads and processes of one machine. A kill releases it. A folder that is absent, or
/// whose file system has no locks, is not locked.
class FolderLock {
 public:
  enum Purpose { to_read, to_write };

  /// Waits its turn.
  FolderLock(const std::filesystem::path& folder, Purpose purpose);
  ~FolderLock();
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;

 private:
  int descriptor_;
};

/// Failures of the file system throw std::system_error.
class Stage {
 public:
  /// Creates the folders above `folder` if need be.
  explicit Stage(const std::filesystem::path& folder);
  /// Removes itself, and the folders that it made if they are empty.
  ~Stage();
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;

  /// Where to write the new version of the file `name`, which may lie in a subfolder.
  std::filesystem::path path_for(const std::string& name) const;

  /// Makes the folder out of the new files, unless it exists. Then it gets ready to switch instead.
  bool become_folder();
  /// Each of `names` becomes its new version, or goes if it has none. Hold the lock to write.
  void switch_to_new(const std::vector<std::string>& names);

 private:
  void make_folder(const std::filesystem::path& folder);
  bool try_to_create();
  void switch_without_links(const std::vector<std::string>& names);
  void remove_made_folders();

  std::filesystem::path folder_;
  std::filesystem::path path_;
  bool is_beside_ = false;
  std::vector<std::filesystem::path> made_folders_;  ///< Outermost first.
  int sign_of_life_ = -1;                            ///< A file that it keeps locked.
};

/// Ends the switches of runs that were killed, and removes their stages. Hold the lock to write.
void clear_dead_stages(const std::filesystem::path& folder);

[[noreturn]] void cannot_write(const std::filesystem::path& file, std::error_code cause);
/// `errno`, or an error of input and output where a stream has left none.
std::error_code last_error();

}  // namespace powereq
