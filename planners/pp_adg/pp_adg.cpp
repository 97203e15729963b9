#include "kinofleet/planners/pp_adg/pp_adg.hpp"

#include <algorithm>

#include "kinofleet/planners/coordination/options.hpp"
#include "kinofleet/planners/search/ssipp.hpp"
#include "kinofleet/planners/speed/bas.hpp"

namespace kinofleet {
namespace {

/// Hands MASS's own coordinator and search a world in which every cell takes one step and robots need not
/// brake. There SSIPP with BAS is plain SIPP, so both planners get every mend to PP alike. A step holds the
/// cell that it leaves as well as the one that it enters, so no plan rotates robots round a loop.
class UnitStepPlanner final : public Planner {
 public:
  UnitStepPlanner(std::unique_ptr<Planner> planner, bool turn_aware)
      : planner_(std::move(planner)), turn_aware_(turn_aware) {}

  [[nodiscard]] PlanTiming timing() const override { return PlanTiming::order_only; }
  [[nodiscard]] LevelSeconds level_seconds() const override { return planner_->level_seconds(); }

  Outcome plan(const Episode& real) override {
    if (!world_) {
      // Robots under a dependency graph average about half their top speed.
      step_ = 2 * real.world.kinematics(false).cruise_time();
      world_.emplace(real.world.grid(), unit_kinematics(real.world, false), unit_kinematics(real.world, true),
                     &real.world.travel_times());
    }
    Episode episode{*world_, real.now, real.now + whole_steps(real.horizon - real.now), real.seed};
    for (const RobotState& robot : real.robots) episode.robots.push_back(in_steps(real, robot));
    retime_previous_plans(episode);
    return planner_->plan(episode);
  }

 private:
  [[nodiscard]] Time whole_steps(Time time) const { return (time + step_ / 2) / step_ * step_; }

  /// A stop for something that takes this long. Steps already allow for half of the braking and starting.
  [[nodiscard]] Time stop_for(Time time, const Kinematics& real) const {
    return std::max(step_, whole_steps(time + (turn_aware_ ? real.stop_loss() / 2 : 0)));
  }

  [[nodiscard]] Kinematics unit_kinematics(const World& world, bool loaded) const {
    const Kinematics& real = world.kinematics(loaded);
    const auto turn = [&](Heading to) {
      return turn_aware_ ? stop_for(real.turn_time(kNorth, to), real) : 0;
    };
    return Kinematics::unit_steps(std::max(step_, whole_steps(2 * real.cruise_time())), turn(kEast),
                                  turn(kSouth), longest_move(world.grid()));
  }

  [[nodiscard]] RobotState in_steps(const Episode& real, RobotState robot) const {
    robot.start.since = real.now + whole_steps(robot.start.since - real.now);
    robot.before = {robot.start.pose, real.now, robot.start.loaded};
    robot.committed.clear();
    for (Goal& goal : robot.goals) {
      if (goal.kind != ActionKind::park)
        goal.duration = stop_for(goal.duration, real.world.kinematics(false));
    }
    return robot;
  }

  /// What is left of the last plans keeps its order, but starts from where robots are now.
  void retime_previous_plans(Episode& episode) const {
    std::vector<std::pair<int, Action*>> actions;
    std::vector<Standing> robots;
    for (int id = 0; id < std::ssize(episode.robots); ++id) {
      robots.push_back(episode.robots[id].start);
      for (Action& action : episode.robots[id].previous) actions.emplace_back(id, &action);
    }
    std::ranges::stable_sort(actions, {}, [](const auto& entry) { return entry.second->start; });
    std::vector<Time> left_at(world_->grid().size());
    std::vector<std::size_t> goals_done(robots.size());
    for (const auto& [id, action] : actions) {
      Standing& robot = robots[id];
      const Kinematics& kinematics = world_->kinematics(robot.loaded);
      if (action->kind == ActionKind::move) {
        action->start = std::max(robot.since, left_at[action->to.cell]);
        action->end = left_at[robot.pose.cell] = action->start + kinematics.cruise_time();
      } else {
        action->start = robot.since;
        action->end = robot.since + (action->kind == ActionKind::turn
                                         ? kinematics.turn_time(robot.pose.heading, action->to.heading)
                                         : episode.robots[id].goals[goals_done[id]++].duration);
      }
      robot = robot.after(*action);
    }
  }

  std::unique_ptr<Planner> planner_;
  bool turn_aware_;
  Time step_ = 0;
  std::optional<World> world_;
};

}  // namespace

PlannerEntry pp_adg_planner() {
  return {[](const Options& options) {
    const bool turn_aware = options.flag("turn_aware", true);
    auto coordinator = read_coordinator(options, Use::lifelong);
    auto sipp = std::make_unique<Ssipp>(std::make_unique<BinaryAccelerationSolver>(),
                                        read_search_settings(options, Use::lifelong));
    return std::make_unique<UnitStepPlanner>(
        std::make_unique<CoordinatedPlanner>(std::move(coordinator), std::move(sipp)), turn_aware);
  }};
}

}  // namespace kinofleet
