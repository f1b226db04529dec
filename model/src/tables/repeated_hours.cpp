// The hour that the clocks repeat in autumn, where rows give it with no offset.
#include <algorithm>
#include <map>
#include <unordered_set>

#include "tables/stamps.hpp"

namespace powereq::input {
namespace {

using namespace std::chrono_literals;

std::map<Time, std::vector<Stamp*>> repeated_by_time(std::vector<Stamp>& stamps) {
  std::map<Time, std::vector<Stamp*>> by_time;
  for (Stamp& stamp : stamps) {
    if (stamp.repeated()) by_time[stamp.time].push_back(&stamp);
  }
  return by_time;
}

bool is_raised(std::string_view flag) {
  const std::string text = fold_name(flag);
  return text == "y" || text == "yes" || text == "true" || text == "1" || text == "dst" ||
         text == "*" || text == "x";
}

// Whether times run one way through the file, once later copies of a time are left out.
bool runs_one_way(const std::vector<Stamp>& stamps, bool forward) {
  std::unordered_set<Time::rep> seen;
  std::optional<Time> previous;
  for (const Stamp& stamp : stamps) {
    if (stamp.repeated() || !seen.insert(stamp.time.time_since_epoch().count()).second) continue;
    if (previous && (stamp.time > *previous) != forward) return false;
    previous = stamp.time;
  }
  return true;
}

// Gives each row of a repeated hour the pass that it has if the file runs the given way. A time
// whose rows are all alike, or of more than two kinds, is left for both passes.
std::vector<Stamp> assign_passes(const Table& table, std::vector<Stamp> stamps, bool forward) {
  Time earliest = Time::max();
  for (const Stamp& stamp : stamps) {
    if (!stamp.repeated()) earliest = std::min(earliest, stamp.time);
  }
  for (const auto& [time, group] : repeated_by_time(stamps)) {
    const auto like = [&table](const Stamp* model) {
      return [&table, model](const Stamp* s) { return table.same_cells(s->row, model->row); };
    };
    if (group.size() == 1) {
      const bool starts_the_file = earliest > time && earliest != Time::max();
      group[0]->time = group[0]->last = starts_the_file ? group[0]->last : time;
      continue;
    }
    const auto like_first = like(group.front());
    const auto other = std::ranges::find_if_not(group, like_first);
    if (other == group.end()) continue;
    const auto like_other = like(*other);
    if (!std::ranges::all_of(group, [&](Stamp* s) { return like_first(s) || like_other(s); })) {
      continue;
    }
    for (Stamp* stamp : group) {
      stamp->time = stamp->last = like_first(stamp) == forward ? time : stamp->last;
    }
  }
  return stamps;
}

}  // namespace

// One publisher's flag marks summer time and another's the second pass. Either way, the first pass
// has the flag of the hours before it.
void settle_by_flags(const WrittenTimes& written, std::vector<Stamp>& stamps) {
  const std::map<Time, std::vector<Stamp*>> by_time = repeated_by_time(stamps);
  if (by_time.empty()) return;
  std::optional<std::string_view> before;
  bool varies = false;
  for (const Stamp& stamp : stamps) {
    const auto next = by_time.upper_bound(stamp.time);
    const bool just_before = next != by_time.end() && next->first - stamp.time <= 2h;
    if (just_before && !stamp.repeated()) before = written.flag(stamp.row);
    varies = varies || written.flag(stamp.row) != written.flag(stamps.front().row);
  }
  const TimeColumns& columns = written.layout.columns;
  const bool raised_is_second = columns.flag_marks_second_pass || !columns.flag;
  if (!varies) before.reset();
  if (!before && !raised_is_second) return;
  const auto is_second = [&](const Stamp* stamp) {
    return before ? written.flag(stamp->row) != *before : is_raised(written.flag(stamp->row));
  };
  for (const auto& [time, group] : by_time) {
    const auto seconds = std::ranges::count_if(group, is_second);
    const bool split = seconds > 0 && seconds < std::ssize(group);
    const bool lone = group.size() == 1 && (columns.flag || is_raised(written.flag(group[0]->row)));
    if (!split && !lone) continue;
    for (Stamp* stamp : group) stamp->time = stamp->last = is_second(stamp) ? stamp->last : time;
  }
}

std::vector<Stamp> settle_by_order(const Table& table, std::vector<Stamp> stamps) {
  if (std::ranges::none_of(stamps, &Stamp::repeated)) return stamps;
  for (const bool forward : {true, false}) {
    std::vector<Stamp> assigned = assign_passes(table, stamps, forward);
    if (runs_one_way(assigned, forward)) return assigned;
  }
  // A lone row cannot stand for both passes.
  std::map<Time, int> counts;
  for (const Stamp& stamp : stamps) counts[stamp.time] += stamp.repeated() ? 1 : 0;
  std::erase_if(stamps, [&](const Stamp& s) { return s.repeated() && counts[s.time] == 1; });
  return stamps;
}

}  // namespace powereq::input
