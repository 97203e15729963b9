#include "kinofleet/sim/rescue/shifts.hpp"

#include <algorithm>

namespace kinofleet {
namespace {

constexpr int kNoShift = -1;

void append_in_order(const Episode& episode, std::span<const Shift> shifts, std::vector<Plan>& plans) {
  Time time = episode.now;
  for (const Plan& plan : plans) time = std::max(time, plan.empty() ? 0 : plan.back().end);
  for (const auto [robot, to] : shifts) {
    Plan& plan = plans[robot];
    const Pose from = plan.empty() ? episode.robots[robot].start.pose : plan.back().to;
    const Heading heading = episode.world.grid().heading_to(from.cell, to);
    ++time;
    if (heading != from.heading) plan.push_back({ActionKind::turn, time, time, {from.cell, heading}});
    plan.push_back({ActionKind::move, time, time, {to, heading}});
  }
}

/// Gives the shifts their times, a straight run at a time.
class ShiftTimes {
 public:
  ShiftTimes(const Episode& episode, std::span<const Shift> shifts, std::vector<Plan>& plans)
      : world_(episode.world),
        shifts_(shifts),
        plans_(plans),
        links_(shifts.size()),
        free_from_(world_.grid().size()) {
    const auto note_stay = [&](Cell cell, Interval stay) {
      if (stay.end < kForever) free_from_[cell] = std::max(free_from_[cell], stay.end);
    };
    std::vector<Cell> cells;
    for (std::size_t id = 0; const RobotState& robot : episode.robots) {
      for_each_stay(world_, robot.before, robot.committed, note_stay);
      for_each_stay(world_, robot.start, plans[id], note_stay);
      robots_.push_back(end_of(robot, plans[id++]));
      cells.push_back(robots_.back().pose.cell);
    }
    std::vector<int> last_of_robot(cells.size(), kNoShift);
    std::vector<int> last_to_leave(free_from_.size(), kNoShift);
    for (int index = 0; const auto [robot, to] : shifts) {
      if (last_of_robot[robot] != kNoShift) links_[last_of_robot[robot]].next = index;
      links_[index].after = last_to_leave[to];
      last_of_robot[robot] = last_to_leave[cells[robot]] = index++;
      cells[robot] = to;
    }
  }

  void fill() {
    for (int index = 0; index < std::ssize(shifts_); ++index) {
      if (!links_[index].is_timed) drive_run(index);
    }
  }

 private:
  struct Link {
    int next = kNoShift;   ///< Of the same robot.
    int after = kNoShift;  ///< The shift that empties the cell for this one.
    bool is_timed = false;
  };

  /// The run goes on for as long as it is known when its cells are free.
  void drive_run(int first) {
    Standing& robot = robots_[shifts_[first].robot];
    Plan& plan = plans_[shifts_[first].robot];

    const Cell from = robot.pose.cell;
    const Heading heading = world_.grid().heading_to(from, shifts_[first].to);
    const int step = world_.grid().step(heading);
    const Kinematics& kinematics = world_.kinematics(robot).from({from, heading});
    int cells = 0;
    for (int index = first; index != kNoShift && shifts_[index].to == from + (cells + 1) * step;
         index = links_[index].next, ++cells) {
      if (links_[index].after != kNoShift && !links_[links_[index].after].is_timed) break;
      links_[index].is_timed = true;
    }
    Time start = append_turn(plan, robot.pose, heading, robot.since, kinematics);
    for (int index = 1; index <= cells; ++index)
      start = std::max(start, free_from_[from + index * step] - kinematics.occupancy(cells, index).begin);
    for (int index = 0; index < cells; ++index)
      free_from_[from + index * step] = start + kinematics.occupancy(cells, index).end;
    plan.push_back(
        {ActionKind::move, start, start + kinematics.move_time(cells), {from + cells * step, heading}});
    robot = robot.after(plan.back());
  }

  const World& world_;
  std::span<const Shift> shifts_;
  std::vector<Plan>& plans_;
  std::vector<Link> links_;      ///< By shift.
  std::vector<Time> free_from_;  ///< By cell: when the last robot so far has left it.
  std::vector<Standing> robots_;
};

}  // namespace

Standing end_of(const RobotState& robot, const Plan& plan) {
  Standing end = robot.start;
  for (const Action& action : plan) end = end.after(action);
  return end;
}

void append_shifts(const Episode& episode, std::span<const Shift> shifts, PlanTiming timing,
                   std::vector<Plan>& plans) {
  if (timing == PlanTiming::order_only) return append_in_order(episode, shifts, plans);
  ShiftTimes(episode, shifts, plans).fill();
}

}  // namespace kinofleet
