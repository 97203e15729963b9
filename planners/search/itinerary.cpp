#include "kinofleet/planners/search/itinerary.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace kinofleet {
namespace {

/// In moves of one cell. It must outweigh the progress made by driving to the end of a dead end.
constexpr int kKeepClearPenalty = 16;

/// In cells. For a move that has come further, it is quicker to try the stops ahead than those behind.
constexpr int kLongestLookBack = 20;

std::vector<std::shared_ptr<const TravelTable>> tables_for(const World& world,
                                                           std::span<const LegRequest> legs) {
  std::vector<Destination> destinations(legs.size());
  std::ranges::transform(legs, destinations.begin(), &LegRequest::to);
  return world.travel_times().to_each(destinations);
}

}  // namespace

Time Itinerary::cost_so_far(const World& world, int stage, Pose pose, Time time) const {
  if (is_parked(stage, pose)) return time;
  Time penalty = keeps_clear && world.must_keep_clear(pose.cell)
                     ? kKeepClearPenalty * world.kinematics(true, start.model).longest_move_time(1)
                     : 0;
  if (end_costs != nullptr && stage < last_stage()) penalty += (*end_costs)[pose.cell][pose.heading];
  return (stage == last_stage() ? time : std::max(time, horizon)) + penalty;
}

Time Itinerary::cost(const World& world, const Plan& plan) const {
  const int stage = std::min(count_goals(plan), last_stage());
  Standing end = start;
  Time tolls = 0;
  Standing before_last = start;
  int last_move = 0;
  for (const Action& action : plan) {
    last_move = action.kind == ActionKind::move ? move_length(world.grid(), end.pose.cell, action) : 0;
    tolls += world.tolls().along(end.pose.cell, action.to);
    before_last = std::exchange(end, end.after(action));
  }
  return cost_so_far(world, stage, end.pose, end.since) + tolls +
         time_to_go_after_move(world.moves_from(before_last), stage, end.pose, last_move, end.since);
}

void Itinerary::borrow(const Itinerary& other) {
  std::vector<Leg> own = std::move(legs);
  own.clear();
  for (const Leg& leg : other.legs)
    own.push_back({leg.goal, leg.loaded, {std::shared_ptr<void>(), leg.table.get()}, leg.afterwards});
  *this = {other.start,          other.horizon, other.least_cost,  std::move(own), other.least_first_move,
           other.has_safe_start, other.runs_on, other.keeps_clear, other.end_costs};
}

void Itinerary::resume_move(const World& world, int least_cells) {
  least_first_move = least_cells;
  // Mostly the best move from the start is long enough, and the table knows its cost.
  if (!legs.empty() && start.pose.cell != legs[0].goal.cell && least_cells <= kLongestLookBack) {
    const Kinematics& robot = world.moves_from(start);
    least_cost = start.since + legs[0].table->moving_from(start.pose) + legs[0].afterwards;
    bool is_best_too_short = false;
    for (int cells = 1; cells < least_cells; ++cells) {
      const Pose to{world.grid().next(start.pose.cell, start.pose.heading, cells), start.pose.heading};
      const Time cost =
          start.since + robot.move_time(cells) + world.tolls().along(start.pose.cell, to) + time_to_go(0, to);
      is_best_too_short = is_best_too_short || cost < least_cost + robot.cruise_time() / 8;
    }
    if (!is_best_too_short && least_cost < kForever) return;
  }
  const Time best_possible =
      legs.empty() ? 0 : start.since + legs[0].table->moving_from(start.pose) + legs[0].afterwards;
  least_cost = kForever;
  for_each_move(world, 0, start.pose, start.since, least_cells, [&](const Action&, Time cost) {
    least_cost = std::min(least_cost, cost);
    return least_cost > best_possible;
  });
}

std::vector<Itinerary> make_itineraries(const Episode& episode, const TableSource& source) {
  std::vector<Itinerary> itineraries;
  std::vector<Standing> ends;  // Where and when each robot's legs so far could end.
  for (const RobotState& robot : episode.robots) {
    itineraries.push_back({robot.start, episode.horizon});
    ends.push_back(robot.start);
  }
  std::vector<int> robots(itineraries.size());
  std::iota(robots.begin(), robots.end(), 0);
  for (std::size_t stage = 0; !robots.empty(); ++stage) {
    std::erase_if(robots, [&](int robot) {
      return stage == episode.robots[robot].goals.size() ||
             (stage > 0 && ends[robot].since >= episode.horizon);
    });
    std::vector<LegRequest> legs;
    for (const int robot : robots) {
      const Goal& goal = episode.robots[robot].goals[stage];
      legs.push_back({robot, ends[robot].pose.cell, ends[robot].bound_for(goal.cell, goal.heading)});
    }
    auto tables = source ? source(legs) : tables_for(episode.world, legs);
    for (std::size_t index = 0; const int robot : robots) {
      const Goal& goal = episode.robots[robot].goals[stage];
      Standing& end = ends[robot];
      const Leg& leg =
          itineraries[robot].legs.emplace_back(Leg{goal, end.loaded, std::move(tables[index++])});
      // The user's tolls may be longer than the window, and would then hide the next leg too.
      const Time way = leg.table->from_cell(end.pose.cell);
      const Time arrival =
          end.since +
          (episode.tolls && way < kForever ? episode.world.least_travel_time(end, goal.cell) : way);
      // A long goal must not hide the next leg, or the robot would have no reason to plan its way out.
      const Time stay = is_long_goal(episode, goal.duration) ? 0 : goal.duration;
      end = end.after({goal.kind, arrival, arrival + stay, {goal.cell}});
    }
  }
  for (Itinerary& itinerary : itineraries) {
    const Leg* next = nullptr;
    for (auto leg = itinerary.legs.rbegin(); leg != itinerary.legs.rend(); next = &*leg++) {
      leg->afterwards = leg->goal.duration;
      if (next != nullptr) leg->afterwards += next->table->from_cell(leg->goal.cell) + next->afterwards;
    }
    itinerary.least_cost = itinerary.start.since + itinerary.time_to_go(0, itinerary.start.pose);
  }
  return itineraries;
}

}  // namespace kinofleet
