// The threads that help one calling thread with its loops.
//
// An iteration forks about a hundred times. At an OpenMP barrier every thread must arrive, so on a
// busy or virtual machine each fork can cost a time slice, and two threads be several times slower
// than one. Here tasks go to whoever is running, and the caller waits only for those under way.
#pragma once

#include <memory>

namespace powereq {

class Team {
 public:
  /// Must not throw.
  using Task = void (*)(const void* context, int index);

  Team();
  ~Team();
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  /// Hands out the indices below `count` in ascending order, to at most `threads` threads with the
  /// caller. The caller always takes the first, which keeps its data in its own cache.
  void run(int threads, int count, const void* context, Task task);

 private:
  struct State;
  std::shared_ptr<State> state_;  ///< Shared with the helpers, who may outlive the team briefly.
};

}  // namespace powereq
