#pragma once

#include <functional>

#include "kinofleet/sim/dispatch/wait_reason.hpp"
#include "kinofleet/sim/model/plan.hpp"

namespace kinofleet {

/// A time in which a robot stood still between two actions, for one reason.
struct Wait {
  int robot = 0;
  Cell cell = 0;
  Interval span;
  std::string_view why;
  bool is_idle = false;  ///< Whether it had no task.
};

/// Notes why each robot would wait, and cuts the time between its actions by those reasons.
class WaitBook {
 public:
  /// Robots have no task at first.
  explicit WaitBook(std::span<const Pose> starts);

  /// It takes the place of what was noted for that time or later.
  void note(int robot, Time from, WaitReason reason);

  /// The reason for the latest time.
  [[nodiscard]] const WaitReason& latest(int robot) const { return robots_[robot].notes.back().reason; }

  /// Tells of the robot's waits from its last action until then.
  void close(int robot, Time until, const std::function<void(const Wait&)>& tell);

  void note_action(int robot, const Action& action) {
    robots_[robot].cell = action.to.cell;
    robots_[robot].since = action.end;
  }

 private:
  struct Note {
    Time from = 0;
    WaitReason reason = {};
  };

  struct Robot {
    Cell cell = 0;
    Time since = 0;                  ///< The end of its last action.
    std::vector<Note> notes = {{}};  ///< In the order of time.
  };

  std::vector<Robot> robots_;
};

}  // namespace kinofleet
