#include "kinofleet/sim/dispatch/energy.hpp"

#include <set>

namespace kinofleet {
namespace {

/// Traffic is allowed for as this many times the energy that a robot would need alone.
constexpr double kTrafficMargin = 2;

/// Shares of the capacity. A robot below the first, and below `leave_at`, tops up if it has nothing to do.
constexpr double kWorthToppingUp = 0.9;
constexpr double kAsGoodAsFull = 0.98;

/// The goals that the robot is not committed to yet. A visit to a charger is given as a charge, so that it is
/// not taken for work.
std::vector<Goal> open_goals(Agenda& agenda) {
  std::vector<Goal> goals;
  agenda.for_each_goal([&](const Assignment& assignment, Goal goal, bool is_committed) {
    if (assignment.is_docking) goal.kind = ActionKind::charge;
    if (!is_committed) goals.push_back(goal);
    return true;
  });
  return goals;
}

void add_docking(Agenda& agenda, Cell charger, Time duration) {
  Assignment& docking = agenda.assignments.emplace_back();
  docking.trip.goals = {{ActionKind::visit, charger, duration}};
  docking.is_docking = true;
}

}  // namespace

Energy::Energy(const Power& power, Workload& work, const World& world, std::span<const Pose> starts,
               Time period, Time warm_up)
    : battery_(power.battery), work_(work), period_(period), warm_up_(warm_up), chargers_(power.chargers) {
  robots_.reserve(starts.size());
  for (const Pose start : starts) robots_.push_back({{battery_, start, power.levels[robots_.size()]}});
  change_floor(world, {});
}

void Energy::change_floor(const World& world, const Reach& reach) {
  world_ = &world;
  std::erase_if(chargers_, [&](Cell charger) { return !reach.includes(charger); });
  for (Robot& robot : robots_) {
    if (robot.charger && !reach.includes(*robot.charger)) release(robot);
  }
  mean_drive_.assign(world.grid().size(), 0);
  for (const Cell charger : chargers_) {
    const auto table = world.travel_times().to({charger, false});
    for (Cell cell = 0; cell < world.grid().size(); ++cell) {
      if (!world.grid().is_free(cell) || table->from_cell(cell) == kForever) continue;
      mean_drive_[cell] +=
          static_cast<float>(to_seconds(table->from_cell(cell)) / static_cast<double>(chargers_.size()));
    }
  }
}

void Energy::release(Robot& robot) {
  robot.gauge.unplug();
  robot.charger.reset();
  robot.need = Need::none;
}

void Energy::retire(int robot, Time now) {
  if (need(robot) == Need::waits) waited_ += std::max<Time>(0, now - robots_[robot].waiting_since);
  release(robots_[robot]);
}

Time Energy::time_waited(Time now) const {
  Time waited = waited_;
  for (const Robot& robot : robots_)
    waited += robot.need == Need::waits ? std::max<Time>(0, now - robot.waiting_since) : 0;
  return waited;
}

Gauge Energy::gauge_at_start(const Episode& episode, int robot) const {
  Gauge ahead = gauge(robot);
  for (const Action& action : episode.robots[robot].committed) ahead.add(action);
  ahead.rest_until(episode.robots[robot].start.since);
  return ahead;
}

double Energy::energy_for(Standing from, std::span<const Goal> goals) const {
  double energy = 0;
  for (const Goal& goal : goals) {
    const Time drive = world_->travel_times().between(from.pose.cell, {goal.cell, from.loaded});
    energy += kTrafficMargin * watt_hours(battery_.draw(ActionKind::move, from.loaded), drive) +
              watt_hours(battery_.draw(goal.kind, from.loaded), goal.duration);
    from = from.after({goal.kind, 0, 0, {goal.cell}});
  }
  return energy;
}

double Energy::energy_to_stop(Time notice) const {
  Time stopping = 0;
  for (const bool loaded : {false, true}) {
    const Kinematics& kinematics = world_->kinematics(loaded);
    stopping = std::max({stopping, kinematics.move_time(kinematics.braking_cells() + 1),
                         kinematics.turn_time(kNorth, kSouth)});
  }
  return watt_hours(std::max({battery_.standing, battery_.driving, battery_.loaded}), notice + stopping);
}

double Energy::drive_to_charger(Cell from) const {
  return energy_to_stop(period_) +
         kTrafficMargin * watt_hours(battery_.driving, from_seconds(mean_drive_[from]));
}

/// The robot may be given any charger, and may first have to wait while others take their turns.
double Energy::energy_to_charger(Cell from) const {
  if (chargers_.empty()) return energy_to_stop(period_);
  const Time drive = from_seconds(mean_drive_[from]);
  const Time turn =
      drive + time_for((battery_.leave_at - battery_.go_at) * battery_.capacity, battery_.charging);
  const double turns = static_cast<double>(robots_.size()) / static_cast<double>(chargers_.size());
  return drive_to_charger(from) +
         std::min(turns * watt_hours(battery_.standing, turn), battery_.go_at * battery_.capacity / 2);
}

double Energy::level_after(const Episode& episode, int robot, std::span<const Goal> goals) const {
  return gauge_at_start(episode, robot).level() - energy_for(episode.robots[robot].start, goals);
}

bool Energy::may_work(int robot, double level) const {
  return need(robot) <= Need::tops_up && (chargers_.empty() || level >= battery_.go_at * battery_.capacity);
}

bool Energy::can_afford_parking(const Episode& episode, int robot, Cell place) const {
  const std::array<Goal, 1> way = {{{ActionKind::park, place}}};
  return chargers_.empty() || level_after(episode, robot, way) >= drive_to_charger(place);
}

Time Energy::latest_serve_end(int robot, Time now, const Goal& detach) const {
  Gauge ahead = gauge(robot);
  ahead.rest_until(now);
  const double spare =
      ahead.level() - energy_for(ahead.standing(), {&detach, 1}) - energy_to_charger(detach.cell);
  return now + time_for(spare, battery_.standing);
}

Energy::Verdict Energy::weigh(int robot, Cell cell, double level, std::span<const Goal> task) {
  Robot& state = robots_[robot];
  const double approach = energy_for({{cell}}, task.first(1));
  const double rest = energy_for({{task[0].cell}, 0, task[0].kind == ActionKind::attach}, task.subspan(1)) +
                      energy_to_charger(task.back().cell);
  if (approach + rest <= level) {
    if (state.need == Need::tops_up) release(state);
    return Verdict::takes_it;
  }
  const double from_charger =
      drive_to_charger(task[0].cell) + watt_hours(battery_.standing, task[0].duration);
  if (from_charger + rest > battery_.capacity || level >= kAsGoodAsFull * battery_.capacity)
    return Verdict::too_much_for_any;
  const double usual = battery_.leave_at * battery_.capacity;
  state.target = std::max(level, from_charger + rest) < kAsGoodAsFull * usual ? usual : battery_.capacity;
  state.need = state.charger ? Need::charges : Need::soon;
  return Verdict::charges_first;
}

std::optional<Time> Energy::finish_charge(const Episode& episode, int id) {
  Robot& robot = robots_[id];
  if (!robot.charger) return std::nullopt;
  const Gauge ahead = gauge_at_start(episode, id);
  const Time left = time_for(robot.target - ahead.level(), battery_.charging);
  const bool is_nearly_done = robot.need == Need::charges && ahead.is_charging() && left <= period_;
  if (ahead.is_plugged_in() && !is_nearly_done) return std::nullopt;
  release(robot);
  return is_nearly_done && left > 0 ? std::optional(left) : std::nullopt;
}

/// Gives the robot the nearest free charger. If there is none and `from_others` is set, it gets the nearest
/// on which another robot only tops up. Returns whether it has one.
bool Energy::take_charger(const Episode& episode, int id, bool from_others) {
  std::set<Cell> open(chargers_.begin(), chargers_.end());
  std::set<Cell> lent;
  for (const Robot& other : robots_) {
    if (other.charger) open.erase(*other.charger);
    if (other.charger && other.need == Need::tops_up) lent.insert(*other.charger);
  }
  if (open.empty() && from_others) open = lent;
  if (open.empty()) return false;
  const RobotState& state = episode.robots[id];
  const auto table = episode.world.travel_times().outwards_from(state.start.pose.cell, false);
  const Cell nearest = std::ranges::min(open, {}, [&](Cell cell) { return table->from_cell(cell); });
  for (Robot& other : robots_) {
    if (other.charger == nearest) release(other);
  }
  robots_[id].charger = nearest;
  robots_[id].gauge.rest_until(state.before.since);
  robots_[id].gauge.plug_in(nearest);
  return true;
}

void Energy::hand_out(const Episode& episode, std::span<const int> free_robots) {
  std::vector<std::pair<double, int>> by_level;
  for (const int id : free_robots) {
    Robot& robot = robots_[id];
    const double level = level_after(episode, id, {});
    by_level.emplace_back(level, id);
    if (robot.need > Need::soon || may_work(id, level)) continue;
    if (robot.need != Need::soon) robot.target = battery_.leave_at * battery_.capacity;
    robot.need = robot.charger ? Need::charges : Need::waits;
    robot.waiting_since = std::max(warm_up_, episode.robots[id].start.since);
  }
  std::ranges::sort(by_level);
  for (const auto& [level, id] : by_level) {
    if (need(id) != Need::waits) continue;
    if (!take_charger(episode, id, true)) return;
    robots_[id].need = Need::charges;
    waited_ += std::max<Time>(0, episode.now - robots_[id].waiting_since);
  }
  for (const auto& [level, id] : by_level) {
    if (need(id) != Need::none || level >= std::min(battery_.leave_at, kWorthToppingUp) * battery_.capacity)
      continue;
    if (!take_charger(episode, id, false)) return;
    robots_[id].need = Need::tops_up;
  }
}

std::vector<int> Energy::robots_without_goals(const std::set<int>& retired) {
  std::vector<int> robots;
  for (int robot = 0; robot < work_.robot_count(); ++robot) {
    if (!retired.contains(robot) && open_goals(work_[robot]).empty()) robots.push_back(robot);
  }
  return robots;
}

bool Energy::may_work(const Episode& episode, int robot) {
  return robots_[robot].refused_at != episode.now &&
         may_work(robot, level_after(episode, robot, open_goals(work_[robot])));
}

bool Energy::accepts(const Episode& episode, Handout& handout) {
  const int robot = handout.to.robot;
  const auto verdict = weigh(robot, handout.to.cell, level_after(episode, robot, open_goals(work_[robot])),
                             handout.trip.goals);
  if (verdict == Verdict::takes_it) return true;
  // One refusal an episode is enough: the next task may well be as long, and there is no end to them.
  robots_[robot].refused_at = episode.now;
  if (verdict == Verdict::charges_first) {
    work_.give_back(std::move(handout.trip));
  } else {
    work_.give_up(handout.trip);
    ++too_long_;
  }
  return false;
}

void Energy::finish_charges(const Episode& episode, const std::set<int>& retired) {
  for (const int robot : robots_without_goals(retired)) {
    if (const auto left = finish_charge(episode, robot))
      add_docking(work_[robot], episode.robots[robot].start.pose.cell, *left);
  }
}

void Energy::send_to_chargers(const Episode& episode, const std::set<int>& retired) {
  const std::vector<int> robots = robots_without_goals(retired);
  hand_out(episode, robots);
  for (const int robot : robots) {
    // One that has had to step aside docks again.
    const auto charger = charger_of(robot);
    if (charger && need(robot) == Need::charges && charger != episode.robots[robot].start.pose.cell)
      add_docking(work_[robot], *charger, 0);
  }
}

}  // namespace kinofleet
