#include "kinofleet/sim/simulation/wait_book.hpp"

namespace kinofleet {

WaitBook::WaitBook(std::span<const Pose> starts) {
  for (const Pose start : starts) robots_.push_back({start.cell});
}

void WaitBook::note(int robot, Time from, WaitReason reason) {
  std::vector<Note>& notes = robots_[robot].notes;
  while (!notes.empty() && notes.back().from >= from) notes.pop_back();
  if (notes.empty() || notes.back().reason != reason) notes.push_back({from, std::move(reason)});
}

void WaitBook::close(int robot, Time until, const std::function<void(const Wait&)>& tell) {
  auto& [cell, since, notes] = robots_[robot];
  std::optional<Wait> open;
  auto last = notes.begin();  // The last that begins by `until`.
  for (auto note = notes.begin(); note != notes.end() && note->from <= until; last = note++) {
    const auto& [name, only_at, is_idle] = note->reason;
    const Interval span{std::max(since, note->from),
                        std::min(until, note + 1 == notes.end() ? kForever : note[1].from)};
    if (span.begin >= span.end) continue;
    const std::string_view reason =
        only_at == kNoCell || only_at == cell ? std::string_view(name) : why::kTraffic;
    if (open && open->why == reason && open->is_idle == is_idle) {
      open->span.end = span.end;
      continue;
    }
    if (open) tell(*open);
    open = {robot, cell, span, reason, is_idle};
  }
  if (open) tell(*open);
  notes.erase(notes.begin(), last);
}

}  // namespace kinofleet
