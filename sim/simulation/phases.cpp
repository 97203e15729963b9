#include "kinofleet/sim/simulation/phases.hpp"

#include "kinofleet/sim/simulation/end_of_orders.hpp"
#include "kinofleet/sim/simulation/plan_check.hpp"
#include "kinofleet/sim/system/invariant.hpp"
#include "kinofleet/sim/system/stopwatch.hpp"

namespace kinofleet {
namespace {

/// A move under way may have passed a cell that is now blocked, and could not be planned
/// again.
void withdraw_revisions_through_obstacles(Episode& episode) {
  const Grid& grid = episode.world.grid();
  for (RobotState& robot : episode.robots) {
    if (!robot.may_revise_last_move()) continue;
    const Action& move = robot.committed.back();
    const Cell from = robot.committed.size() > 1 ? robot.committed.end()[-2].to.cell : robot.before.pose.cell;
    if (!grid.is_passable(from, false) ||
        grid.free_ahead(from, move.to.heading) < move_length(grid, from, move))
      robot.shortest_revision = 0;
  }
}

/// Whether the robot stands, has no plan, and is asked to be nowhere else.
bool is_at_rest(const RobotState& robot) {
  const auto is_halt = [](const Action& action) { return action.kind == ActionKind::delay; };
  const auto is_met = [&](const Goal& goal) {
    return goal.kind == ActionKind::park && goal.cell == robot.start.pose.cell;
  };
  return (robot.is_out() ? std::ranges::all_of(robot.committed, is_halt) : robot.committed.empty()) &&
         robot.previous.empty() && std::ranges::all_of(robot.goals, is_met);
}

/// Each public function is a phase. All that one leaves for the next is in the state.
class Phases {
 public:
  Phases(const Scenario& scenario, RunState& state, FloorHost& host)
      : scenario_(scenario), state_(state), host_(host) {}

  void move_robots() {
    state_.latency =
        scenario_.measures_latency ? from_seconds(state_.thinking_seconds) : scenario_.planning_latency;
    state_.thinking_seconds = 0;
    state_.may_plan = true;
    state_.executor->run_until(state_.now, host_);
    state_.executor->end_serves_cut_short(host_);
    commit_robots();
  }

  void survey_floor() {
    const auto longest_goal = [&](const std::vector<Cell>& cells) {
      return state_.dispatcher.longest_goal_in(cells);
    };
    if (state_.floor.seal(episode(), longest_goal)) {
      state_.executor->set_barriers(state_.floor.closures().barriers(), host_);
      commit_robots();
    }
    state_.floor.survey(episode());
  }

  void review_errands() { state_.dispatcher.review(scene()); }
  void hand_out_trips() { state_.dispatcher.hand_out_trips(scene()); }
  void begin_errands() { state_.dispatcher.begin_errands(scene()); }

  void give_goals() {
    // Should this episode fail, robots must not do the goals that have just been taken from them.
    if (state_.dispatcher.work().has_changed_plans()) {
      state_.dispatcher.give_goals(scene());  // The executor takes the lengths of actions from them.
      assert_invariant(!state_.executor->adopt(episode(), previous_plans(episode()), {}, host_),
                       "previous plans can be followed");
      commit_robots();
    }
    show_goals_on_open_floor();
    state_.thinking_seconds = state_.dispatcher.take_rules_seconds();
    state_.last_resort.observe(episode(), state_.floor.revision(), state_.held);
    host_.tell(&Listener::gave_goals, state_, episode(), state_.thinking_seconds);
  }

  void end_jams() {
    std::optional<Rescue> rescue = scenario_.rescue ? state_.last_resort.plan(episode()) : std::nullopt;
    if (!rescue) return;
    auto fault = find_plan_fault(episode(), rescue->plans, state_.abilities.timing);
    state_.may_plan = fault || !stop_flat_robots(rescue->plans);
    if (!state_.may_plan) return;
    if (!fault) fault = state_.executor->adopt(episode(), std::move(rescue->plans), rescue->group, host_);
    if (fault)
      host_.tell(&Listener::failed, state_.now, "invalid plan of the last resort: " + *fault, nullptr);
    if (!fault) host_.tell(&Listener::rescued);
    // The planner is told of a rescue as something that robots are committed to.
    commit_robots();
    show_goals_on_open_floor();
  }

  void plan() {
    const int empty_before = std::exchange(state_.empty_episodes, 0);
    if (!state_.may_plan) return note_reasons(Outcome::failure(""));
    state_.last_resort.withhold_hopeless_goals(episode());
    const TravelTimes& tables = scenario_.world->travel_times();
    const Stopwatch stopwatch;
    const double table_seconds = tables.build_seconds();
    Outcome outcome = call_planner(*state_.planner, episode());
    const double seconds = stopwatch.seconds();
    const double search_seconds = seconds - (tables.build_seconds() - table_seconds);
    state_.thinking_seconds += seconds;

    const bool has_no_plans = std::ranges::all_of(outcome.plans, &Plan::empty);
    outcome = adopted(std::move(outcome));
    host_.tell(&Listener::planned,
               Listener::Planning{seconds, search_seconds, outcome.status == Outcome::Status::partial});
    note_reasons(outcome);
    if (outcome.status == Outcome::Status::planned && has_no_plans &&
        std::ranges::all_of(episode().robots, is_at_rest))
      state_.empty_episodes = empty_before + 1;
  }

  void set_clock() {
    const Time next_look = scenario_.ends_with_orders ? look_for_end() : kForever;
    // The first empty episode may still tidy up after the last busy one. From the second on, all are alike.
    if (state_.empty_episodes < 2 || !state_.abilities.may_be_skipped || scenario_.measures_latency)
      return state_.clock.beat(step());
    state_.clock.sleep(step(), std::min(next_look, state_.dispatcher.idle_until(scene())));
  }

 private:
  Episode& episode() { return *state_.episode; }
  Dispatcher::Scene scene() { return {episode(), state_.floor, host_.gauges()}; }
  [[nodiscard]] Time step() const { return scenario_.time_to_next_episode(state_.latency); }

  /// Makes the episode anew from what the executor says, with no goals and on the floor without closures.
  void commit_robots() {
    const Time cut = state_.now + state_.latency;
    std::vector<RobotState> robots = state_.executor->commit(cut, host_);
    state_.floor.add_obstacles(robots);
    state_.episode.emplace(Episode{state_.floor.lasting(),
                                   state_.now,
                                   cut + scenario_.window,
                                   scenario_.seed,
                                   std::move(robots),
                                   {},
                                   state_.latency,
                                   state_.floor.obstacles(),
                                   state_.tolls});
    if (episode().obstacles > 0) withdraw_revisions_through_obstacles(episode());
  }

  /// The planner and the last resort see closed areas as obstacles.
  void show_goals_on_open_floor() {
    state_.dispatcher.give_goals(scene());
    if (slow_assertions_are_on()) assert_previous_plans_are_safe(episode(), state_.abilities.timing);
    const int changes = state_.floor.closures().floor_changes();
    if (changes == 0) return;
    state_.episode.emplace(std::move(episode()).in(state_.floor.open()));
    episode().obstacles += changes;
    withdraw_revisions_through_obstacles(episode());
  }

  /// Returns whether there were any. All robots then keep their previous plans, as the new ones count on
  /// those.
  bool stop_flat_robots(std::span<const Plan> plans) {
    if (!state_.batteries) return false;
    const std::vector<int> flat =
        state_.batteries->find_flat({episode(), state_.floor, state_.dispatcher.work(), state_.now + step()},
                                    plans, state_.executor->keeps_times());
    for (const int robot : flat) state_.executor->stop_for_good(robot, host_);
    return !flat.empty();
  }

  /// Checks the plans, and has robots follow them if they may. Returns what came of it, without the plans.
  Outcome adopted(Outcome outcome) {
    // The check changes the episode.
    const std::optional<Episode> as_asked = host_.wants_failed_episodes() ? state_.episode : std::nullopt;
    outcome = checked(episode(), std::move(outcome), state_.abilities.timing, Collisions::of_changes);
    if (outcome.status == Outcome::Status::failed) {
      stop_flat_robots({});
    } else if (stop_flat_robots(outcome.plans)) {
      outcome.status = Outcome::Status::partial;
    } else if (const auto fault =
                   state_.executor->adopt(episode(), std::exchange(outcome.plans, {}), {}, host_)) {
      outcome = Outcome::failure("invalid plan: " + *fault);
    }
    if (outcome.status == Outcome::Status::failed)
      host_.tell(&Listener::failed, state_.now, outcome.reason, as_asked ? &*as_asked : nullptr);
    return outcome;
  }

  /// A robot with a goal to drive to waits for traffic, unless it has no plan yet or the planner says
  /// otherwise.
  void note_reasons(const Outcome& outcome) {
    const bool has_failed = outcome.status == Outcome::Status::failed;
    state_.held.assign(outcome.why.size(), false);
    for (std::size_t robot = 0; robot < outcome.why.size(); ++robot)
      state_.held[robot] = outcome.why[robot] == why::kAdmission;
    for (int robot = 0; robot < std::ssize(episode().robots); ++robot) {
      WaitReason reason = state_.dispatcher.reason_to_wait(robot, state_.now);
      Time from = state_.now;
      if (reason.why == why::kTraffic && has_failed) {
        if (episode().robots[robot].previous.empty()) reason.why = why::kPlanning;
      } else if (reason.why == why::kTraffic) {
        if (state_.latency > 0 && state_.waits.latest(robot).why != why::kTraffic) {
          state_.waits.note(robot, from, {why::kPlanning, kNoCell, false});
          from += state_.latency;
        }
        if (!outcome.why.empty() && !outcome.why[robot].empty()) reason.why = outcome.why[robot];
      }
      state_.waits.note(robot, from, std::move(reason));
    }
  }

  /// Sets the end if it comes before the next episode. Returns when to look again at the latest.
  Time look_for_end() {
    Fulfilment& orders = *state_.dispatcher.work().orders();
    const auto [time, is_giving_up] = end_of_orders(scenario_, orders);
    if (time > state_.now + (is_giving_up ? 0 : step())) return time - step();
    const Time end = std::clamp(time, state_.now, state_.clock.end());
    state_.has_given_up = is_giving_up;
    state_.clock.end_at(end);
    orders.end_at(end);
    host_.tell(&Listener::will_end, end);
    return end;
  }

  const Scenario& scenario_;
  RunState& state_;
  FloorHost& host_;
};

}  // namespace

void run_phases(const Scenario& scenario, RunState& state, FloorHost& host) {
  constexpr std::array kEpisode = {&Phases::move_robots,    &Phases::survey_floor,  &Phases::review_errands,
                                   &Phases::hand_out_trips, &Phases::begin_errands, &Phases::give_goals,
                                   &Phases::end_jams,       &Phases::plan,          &Phases::set_clock};
  for (Phases phases(scenario, state, host); *state.phase < kEpisode.size(); ++*state.phase) {
    if (!state.dispatcher.awaits_answer()) (phases.*kEpisode[*state.phase])();
    if (state.dispatcher.awaits_answer()) return;
  }
  state.phase.reset();
}

}  // namespace kinofleet
