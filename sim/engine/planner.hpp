#pragma once

#include <algorithm>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "kinofleet/sim/model/plan.hpp"
#include "kinofleet/sim/model/world.hpp"
#include "kinofleet/sim/system/deadline.hpp"

namespace kinofleet {

/// The `start.since` of a robot that will never move again.
inline constexpr Time kOutForGood = kForever / 8;

/// What a planner is told about one robot.
struct RobotState {
  Standing before;            ///< Where `committed` begins.
  Plan committed;             ///< What it will do whatever the planner says.
  Standing start;             ///< Where its new plan begins, and the earliest time for it.
  std::vector<Goal> goals;    ///< What is left to do from `start`, in order. May be empty.
  Plan previous;              ///< The rest of its last plan, from `start`. Together these are collision-free.
  Cell shelf_cell = kNoCell;  ///< If loaded at `start`: the one storage cell that it may enter. See Load.

  /// If not 0, the last committed action is a move that has not begun to brake. The new plan may then begin
  /// with a fastest move of the same start time and at least this many cells, which takes its place.
  int shortest_revision = 0;

  /// Where robots may halt: the cells of `committed` that it can no longer stop short of when new plans take
  /// effect. Nobody may pass through them ahead of it.
  std::vector<Cell> claimed = {};

  /// Whether `committed` holds moves of the last resort, which may reach far past the window.
  bool is_in_rescue = false;

  [[nodiscard]] Load load() const { return {start.loaded, start.loaded ? shelf_cell : kNoCell}; }
  [[nodiscard]] bool is_out() const { return start.since >= kOutForGood / 2; }
  [[nodiscard]] bool may_revise_last_move() const { return shortest_revision > 0; }

  /// Makes that move the first of `previous`, and `start` its departure.
  void reopen_last_move() {
    previous.insert(previous.begin(), committed.back());
    committed.pop_back();
    start = before;
    for (const Action& action : committed) start = start.after(action);
    start.since = previous.front().start;
    shortest_revision = 0;
  }
};

/// One call to the planner.
struct Episode {
  const World& world;
  Time now = 0;
  Time horizon = 0;  ///< The end of the window. A plan may end at any time, in a cell where it can stay.
  std::uint64_t seed = 0;
  std::vector<RobotState> robots = {};
  Deadline deadline = {};  ///< Only a one-shot problem has one. Its horizon is kForever.
  Time latency = 0;        ///< New plans take effect this long after `now`.

  /// It rises whenever the floor changes: by one for each robot that is out for good, and when the cells that
  /// a calendar closes change. Both kinds of cell are `Terrain::blocked`.
  int obstacles = 0;

  /// The user's tolls, or null. A table never changes, so another pointer means other tolls.
  std::shared_ptr<const Tolls::Table> tolls = nullptr;

  /// The same episode on another floor.
  [[nodiscard]] Episode in(const World& other) && {
    return {other, now, horizon, seed, std::move(robots), deadline, latency, obstacles, std::move(tolls)};
  }
};

/// Calls `visit(cell, interval)` for each stay that a robot is committed to and that is not over yet. The
/// last, in its start cell, has no end: that depends on its new plan.
template <typename Visit>
void for_each_committed_stay(const Episode& episode, const RobotState& robot, Visit visit) {
  for_each_stay(episode.world, robot.before, robot.committed, [&](Cell cell, Interval stay) {
    if (std::ranges::count(robot.claimed, cell) > 0)
      stay.begin = std::min(stay.begin, episode.now + episode.latency);
    if (stay.end > episode.now) visit(cell, stay);
  });
}

struct Outcome {
  enum class Status : std::uint8_t {
    planned,  ///< Every robot has a new plan.
    partial,  ///< Some robots could only keep their previous plans, which `plans` repeats.
    failed,   ///< No plans; all robots keep their previous ones.
  };

  Status status = Status::planned;
  std::vector<Plan> plans;  ///< By robot.
  std::string reason = {};  ///< Why it failed.

  /// Empty, or by robot: a short name for why the planner holds it back, or "" if it does not. Until the next
  /// episode, that robot's waits are counted under this name in place of "traffic".
  std::vector<std::string> why = {};

  static Outcome failure(std::string reason) { return {Status::failed, {}, std::move(reason)}; }
};

enum class PlanTiming : std::uint8_t {
  exact,       ///< Robots follow the plans' times.
  order_only,  ///< The times only say in which order robots pass a cell, and need not obey any limits.
};

/// What a planner can do. A config that asks for more is refused, with the planner's name.
struct Abilities {
  PlanTiming timing = PlanTiming::exact;  ///< Only exact plans can be driven in the mode "timed".

  /// It obeys closed ways: it goes by `Grid::free_ahead`, and never takes a way to be open both ways.
  bool one_way = false;

  /// It need not be asked while every robot rests where it should and no work can come, as it would then give
  /// only empty plans.
  bool may_be_skipped = false;

  bool tolls = false;  ///< It steers by `Episode::tolls`.

  // Only a planner of exact plans needs these three, as the engine drives all others.
  bool kinds = false;        ///< It times each robot by its own limits, `World::kinematics(standing)`.
  bool zones = false;        ///< It times each move by where it starts, `World::moves_from(standing)`.
  bool rectangular = false;  ///< It allows for cells that are not square, in the same way.
};

/// Wall time spent below the top level of a planner that has levels, as MASS does.
struct LevelSeconds {
  double robot_search = 0;
  double speed_solver = 0;
};

/// Turns episodes into plans. One object serves one run, and may keep what it likes between episodes.
/// The simulator checks every outcome; one that is invalid, or an exception, counts as a failed episode.
class Planner {
 public:
  virtual ~Planner() = default;

  /// An object that goes on exactly as this one would, for a copy of the simulation. Null if there can be
  /// none.
  [[nodiscard]] virtual std::unique_ptr<Planner> copy() const { return nullptr; }

  /// It may assume that `episode.now` rises from call to call, that robots keep their numbers, and that
  /// following `previous` is safe for all. The episode lasts only for the call, and its world for the run.
  /// Unless it fails, it must return a plan for each robot that begins at its `start`, does its goals in
  /// order as far as it gets, and ends at rest. No two robots may be in one cell at once, also after their
  /// plans end.
  virtual Outcome plan(const Episode& episode) = 0;

  /// Called once after the last episode, before CPU time and memory are read. It must end any program that
  /// the planner has started.
  virtual void finish() {}

  /// It is asked before the first episode, and must never change.
  [[nodiscard]] virtual Abilities abilities() const { return {.timing = timing()}; }

  /// A short way to declare `Abilities::timing` alone.
  [[nodiscard]] virtual PlanTiming timing() const { return PlanTiming::exact; }

  /// It was not asked in `count` episodes, `step` apart, that would have followed `last` and been like it.
  virtual void skip(const Episode& /*last*/, Time /*step*/, std::int64_t /*count*/) {}

  /// Totals over all episodes, asked for after `finish`. They are only reported.
  [[nodiscard]] virtual LevelSeconds level_seconds() const { return {}; }

  /// Its work over all episodes, in a unit of its own that does not depend on the machine. None if it does
  /// not count.
  [[nodiscard]] virtual std::optional<std::int64_t> search_steps() const { return std::nullopt; }

  /// Files that its plans depend on, asked for when the config is read. A comparison does its runs again when
  /// one of them changes.
  [[nodiscard]] virtual std::vector<std::filesystem::path> input_files() const { return {}; }
};

}  // namespace kinofleet
