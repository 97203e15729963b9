#include "kinofleet/sim/record/wait_log.hpp"

#include <ostream>

#include <fmt/compile.h>
#include <nlohmann/json.hpp>

#include "kinofleet/sim/engine/options.hpp"

namespace kinofleet {
namespace {

/// For how long after a wait the robot's way is followed, to find whom it let by.
constexpr Time kLongestLookAhead = kMinute;

/// A robot that enters a cell this soon after another has left it could not have come sooner.
constexpr Time kOnItsHeels = kSecond / 2;

constexpr std::int64_t kStaysInABatch = 20'000;

}  // namespace

WaitLog::WaitLog(std::ostream& out, const Scenario& scenario)
    : out_(out), world_(*scenario.world), stays_to_next_batch_(kStaysInABatch) {
  for (const Pose start : scenario.starts)
    ways_.push_back({{start.cell, static_cast<int>(ways_.size()), {0, kForever}}});
}

void WaitLog::acted(int robot, const Standing& before, const Action& action, Time /*powered_until*/) {
  if (action.kind != ActionKind::move) return;
  std::vector<Stay>& way = ways_[robot];
  const Course course = world_.course(before, action);
  way.back().span.end = course.stay(0).end;
  for (int index = 1; index <= course.cells(); ++index)
    way.push_back({course.cell(index), robot, course.stay(index)});
  way.back().span.end = kForever;
  stays_to_next_batch_ -= course.cells();
}

void WaitLog::gave_goals(const RunState& /*state*/, const Episode& episode, double /*rules_seconds*/) {
  if (stays_to_next_batch_ > 0) return;
  Time known = episode.now;  // All moves that began before it have been heard of.
  for (const RobotState& robot : episode.robots) {
    if (!robot.committed.empty() && robot.committed[0].kind == ActionKind::move)
      known = std::min(known, robot.committed[0].start);
  }
  write_until(known - kLongestLookAhead);
}

std::span<const WaitLog::Stay> WaitLog::stays_in(Cell cell) const {
  const auto found = std::ranges::equal_range(by_cell_, cell, {}, &Stay::cell);
  return {found.begin(), found.end()};
}

/// Of the robots that were on its way after the wait began: the first on whose heels it followed, or else the
/// one that it followed most closely, if it would have met that one without the wait.
std::optional<int> WaitLog::robot_ahead(const Line& wait) const {
  const std::vector<Stay>& way = ways_[wait.robot];
  const auto begin_of = [](const Stay& stay) { return stay.span.begin; };
  std::optional<int> closest;
  Time least_gap = wait.span.end - wait.span.begin + kOnItsHeels;
  for (auto own = std::ranges::lower_bound(way, wait.span.end, {}, begin_of);
       own != way.end() && own->span.begin <= wait.span.end + kLongestLookAhead &&
       !(closest && least_gap <= kOnItsHeels);
       ++own) {
    const std::span<const Stay> stays = stays_in(own->cell);
    const auto same = std::ranges::lower_bound(stays, own->span.begin, {}, begin_of);
    if (same == stays.begin() || same[-1].robot == wait.robot) continue;
    if (const Time gap = own->span.begin - same[-1].span.end; gap < least_gap) {
      least_gap = gap;
      closest = same[-1].robot;
    }
  }
  return closest;
}

/// For a robot that never got on, or took another way: one that stood next to it for most of the wait.
std::optional<int> WaitLog::robot_beside(const Line& wait) const {
  const Grid& grid = world_.grid();
  std::optional<int> found;
  Time longest = (wait.span.end - wait.span.begin) / 2;
  for (const Heading way : kHeadings) {
    if (grid.free_ahead(wait.cell, way) == 0) continue;
    for (const Stay& stay : stays_in(grid.next(wait.cell, way))) {
      const Time together =
          std::min(stay.span.end, wait.span.end) - std::max(stay.span.begin, wait.span.begin);
      if (stay.robot != wait.robot && together > longest)
        std::tie(longest, found) = std::pair(together, stay.robot);
    }
  }
  return found;
}

/// Writes the waits that ended by then, and forgets the stays that no later one needs.
void WaitLog::write_until(Time known) {
  for (const std::vector<Stay>& way : ways_) by_cell_.insert(by_cell_.end(), way.begin(), way.end());
  std::ranges::sort(by_cell_, [](const Stay& a, const Stay& b) {
    return std::tie(a.cell, a.span.begin) < std::tie(b.cell, b.span.begin);
  });
  std::string text;
  const auto out = std::back_inserter(text);
  for (Line& line : std::exchange(pending_, {})) {
    if (line.span.end > known) {
      pending_.push_back(std::move(line));
      continue;
    }
    const bool is_traffic = line.why == why::kTraffic;
    fmt::format_to(
        out, FMT_COMPILE(R"({{"robot":{},"start":{},"end":{},"why":{})"), line.robot,
        to_seconds(line.span.begin), to_seconds(line.span.end),
        is_traffic ? R"("traffic")" : Json(line.why).dump(-1, ' ', false, Json::error_handler_t::replace));
    std::optional<int> behind = is_traffic ? robot_ahead(line) : std::nullopt;
    if (is_traffic && !behind) behind = robot_beside(line);
    if (behind) fmt::format_to(out, R"(,"behind":{})", *behind);
    text += "}\n";
  }
  out_ << text;
  by_cell_.clear();
  stays_to_next_batch_ = kStaysInABatch;
  for (std::vector<Stay>& way : ways_) {
    std::erase_if(way, [&](const Stay& stay) { return stay.span.end < known - kLongestLookAhead; });
    stays_to_next_batch_ += std::ssize(way);
  }
}

}  // namespace kinofleet
