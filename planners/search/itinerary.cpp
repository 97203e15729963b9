#include "kinofleet/planners/search/itinerary.hpp"

#include <algorithm>
#include <numeric>

namespace kinofleet {
namespace {

/// In moves of one cell. It must outweigh the progress made by driving to the end of a dead end.
constexpr int kKeepClearPenalty = 16;

}  // namespace

Time Itinerary::cost_so_far(const World& world, int stage, Pose pose, Time time) const {
  if (is_parked(stage, pose)) return time;
  const Time penalty =
      world.must_keep_clear(pose.cell) ? kKeepClearPenalty * world.kinematics(true).move_time(1) : 0;
  return (stage == last_stage() ? time : std::max(time, horizon)) + penalty;
}

Time Itinerary::cost(const World& world, const Plan& plan) const {
  const auto goals =
      std::ranges::count_if(plan, [](const Action& action) { return is_goal_action(action.kind); });
  const int stage = std::min(static_cast<int>(goals), last_stage());
  Standing end = start;
  Time tolls = 0;
  int last_move = 0;
  for (const Action& action : plan) {
    last_move = action.kind == ActionKind::move ? move_length(world.grid(), end.pose.cell, action) : 0;
    tolls += world.tolls().along(end.pose.cell, action.to);
    end = end.after(action);
  }
  return cost_so_far(world, stage, end.pose, end.since) + tolls +
         time_to_go_after_move(world.kinematics(end.loaded), stage, end.pose, last_move, end.since);
}

void Itinerary::resume_move(const World& world, int least_cells) {
  least_first_move = least_cells;
  least_cost = kForever;
  for_each_move(world, 0, start.pose, start.since, least_cells,
                [&](const Action&, Time cost) { least_cost = std::min(least_cost, cost); });
}

std::vector<Itinerary> make_itineraries(const Episode& episode) {
  std::vector<Itinerary> itineraries;
  std::vector<Standing> ends;  // Where and when each robot's legs so far could end.
  for (const RobotState& robot : episode.robots) {
    itineraries.push_back({robot.start, episode.horizon});
    ends.push_back(robot.start);
  }
  // One leg for every robot at a time, so that their tables can be built together.
  std::vector<int> robots(itineraries.size());
  std::iota(robots.begin(), robots.end(), 0);
  for (std::size_t stage = 0; !robots.empty(); ++stage) {
    std::erase_if(robots, [&](int robot) {
      return stage == episode.robots[robot].goals.size() ||
             (stage > 0 && ends[robot].since >= episode.horizon);
    });
    std::vector<Destination> destinations;
    for (const int robot : robots) {
      const Goal& goal = episode.robots[robot].goals[stage];
      destinations.push_back({goal.cell, ends[robot].loaded, goal.heading});
    }
    const auto tables = episode.world.travel_times().to_each(destinations);
    for (std::size_t index = 0; index < robots.size(); ++index) {
      const Goal& goal = episode.robots[robots[index]].goals[stage];
      Standing& end = ends[robots[index]];
      itineraries[robots[index]].legs.push_back({goal, end.loaded, tables[index]});
      const Time arrival = end.since + tables[index]->from_cell(end.pose.cell);
      end = end.after({goal.kind, arrival, arrival + goal.duration, {goal.cell}});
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
