#include "brute_force.hpp"

#include <set>

namespace kinofleet {
namespace {

struct State {
  Time time;
  int stage;
  Cell cell;
  Heading heading;

  auto operator<=>(const State&) const = default;
};

void add_moves(const SearchCase& problem, const State& state, std::set<State>& open) {
  const Grid& grid = problem.world.grid();
  const bool loaded = problem.itinerary.is_loaded(state.stage);
  const Kinematics& kinematics = problem.world.kinematics(loaded);
  const auto cell_at = [&](int index) { return state.cell + index * grid.step(state.heading); };
  for (int cells = 1; cells <= grid.free_ahead(state.cell, state.heading); ++cells) {
    if (!grid.is_passable(cell_at(cells), loaded)) break;
    std::set<Time> departures = {state.time};
    for (int index = 1; index <= cells; ++index) {
      for (const auto& stay : problem.reservations.at(cell_at(index))) {
        if (stay.interval.end < kForever)
          departures.insert(stay.interval.end - kinematics.occupancy(cells, index).begin);
      }
    }
    for (const Time departure : departures) {
      bool is_clear = departure >= state.time && problem.is_free(state.cell, {state.time, departure + 1});
      for (int index = 0; index <= cells && is_clear; ++index) {
        is_clear = problem.is_free(cell_at(index), kinematics.occupancy(cells, index).shifted(departure));
      }
      if (is_clear)
        open.insert({departure + kinematics.move_time(cells), state.stage, cell_at(cells), state.heading});
    }
  }
}

}  // namespace

Time brute_force_cost(const SearchCase& problem) {
  const Itinerary& itinerary = problem.itinerary;
  std::set<State> open = {{0, 0, itinerary.start.pose.cell, itinerary.start.pose.heading}};
  std::set<std::tuple<int, Cell, Heading, long>> seen;
  Time best = kForever;
  while (!open.empty() && open.begin()->time < best) {
    const State state = open.extract(open.begin()).value();
    const Pose pose{state.cell, state.heading};
    // With no reservation in between, the earlier visit could have waited until now.
    const auto passed = std::ranges::count_if(problem.reservations.at(state.cell), [&](const auto& stay) {
      return stay.interval.end <= state.time;
    });
    if (!seen.emplace(state.stage, state.cell, state.heading, passed).second) continue;
    if (problem.is_free(state.cell, {state.time, kForever})) {
      best = std::min(best, itinerary.cost_so_far(problem.world, state.stage, pose, state.time) +
                                itinerary.time_to_go(state.stage, pose));
    }
    const auto stay_for = [&](Time duration, int stage, Heading heading) {
      const Time end = state.time + duration;
      if (problem.is_free(state.cell, {state.time, end})) open.insert({end, stage, state.cell, heading});
    };
    const Kinematics& kinematics = problem.world.kinematics(itinerary.is_loaded(state.stage));
    for (const Heading heading : kHeadings)
      stay_for(kinematics.turn_time(state.heading, heading), state.stage, heading);
    if (state.stage < itinerary.last_stage()) {
      const Goal& goal = itinerary.legs[state.stage].goal;
      if (goal.cell == state.cell && goal.kind != ActionKind::park)
        stay_for(goal.duration, state.stage + 1, state.heading);
    }
    add_moves(problem, state, open);
  }
  return best;
}

}  // namespace kinofleet
