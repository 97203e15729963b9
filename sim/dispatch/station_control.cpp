#include "kinofleet/sim/dispatch/station_control.hpp"

#include <algorithm>
#include <stdexcept>

namespace kinofleet {
namespace {

using Clearance = Assignment::Clearance;

/// From one robot's leaving a station to the next one's being there. The two are taken to be alike.
Time changeover(const World& world, Cell station, Model model) {
  const Kinematics& robot = world.kinematics(true, model);
  Time step = kForever;
  for (const Heading way : kHeadings) {
    if (world.grid().free_ahead(station, way) > 0)
      step = std::min(step, robot.from({station, way}).move_time(1));
  }
  return 2 * (step < kForever ? step : robot.move_time(1));
}

/// For what holds for all its robots, which must suit the slowest.
Time changeover(const World& world, const Station& station) { return changeover(world, station.cell, 0); }

/// A queue lane is filled, and no more. Without one, robots wait in the aisles, so few may.
Admission::Bounds bounds_for(const Station& station, const World& world, int usual_queue) {
  const Time turn = from_seconds(station.serve.mean) + changeover(world, station);
  if (station.queue.empty()) return {turn * usual_queue};
  // The last place is free only once all have moved up, which takes a few episodes. And the next in line
  // may stand back a cell, to roll in faster.
  const Time moving_up = std::min(turn, 4 * changeover(world, station));
  return {.most_ahead = std::max(1, static_cast<int>(station.queue.size()) - 1),
          .lane_time =
              moving_up + world.travel_times().to({station.cell, true})->from_cell(station.queue.back())};
}

/// Robots that wait in the aisles keep making way for each other, and so drive up and down. However long the
/// turns are, one sets off only so early that traffic is unlikely to make it late. Where a turn takes a
/// minute, being a little late costs little. The times were fitted on `congest` with serves of 20 to 120 s.
Time longest_wait_in_aisles(const Station& station, const World& world, Time drive, int turns) {
  const Time for_two_turns = station.serve.mean >= 60
                                 ? drive / 2 + changeover(world, station)
                                 : std::max({drive, 4 * changeover(world, station), 22 * kSecond});
  return for_two_turns * turns / 2;
}

/// The cell nearest the station that a robot can get to through `vacant` cells of the lane. If it can get to
/// none, that is its own cell if it is in the lane, and otherwise the lane's last.
Cell place_in_lane(const World& world, const Station& station, Cell from, const std::set<Cell>& vacant) {
  const Grid& grid = world.grid();
  const auto is_in_lane = [&](Cell cell) { return std::ranges::count(station.queue, cell) > 0; };
  const auto is_entrance = [&](Cell cell) {
    return std::ranges::any_of(kHeadings, [&](Heading side) {
      return grid.is_entered_from(cell, side) && !is_in_lane(cell + grid.step(side));
    });
  };
  std::vector<Cell> reached = {from};
  if (!is_in_lane(from)) {
    reached.clear();
    std::ranges::copy_if(vacant, std::back_inserter(reached), is_entrance);
  }
  for (std::size_t index = 0; index < reached.size(); ++index) {
    for (const Heading way : kHeadings) {
      const Cell next = reached[index] + grid.step(way);
      if (grid.free_ahead(reached[index], way) > 0 && vacant.contains(next) &&
          std::ranges::count(reached, next) == 0)
        reached.push_back(next);
    }
  }
  if (reached.empty()) return station.queue.back();
  const auto table = world.travel_times().to({station.cell, true});
  return std::ranges::min(reached, {}, [&](Cell cell) { return table->from_cell(cell); });
}

}  // namespace

const TravelTable& StationControl::table_to(const World& world, StationId station, Model model) {
  auto& table = tables_[{station, model}];
  if (!table)
    table = world.travel_times().to({rules_.stations[index_of(station)].cell, true, std::nullopt, model});
  return *table;
}

Time StationControl::expected_serve(const Trip& trip) const {
  const bool may_be_cut = work_.source().is_live() && !rules_.stations[index_of(*trip.station)].replenishes;
  return std::min(work_.source().expected_serve(trip), may_be_cut ? longest_pick_stay_ : kForever);
}

Time StationControl::work_ahead_of(const Episode& episode, const Trip& trip) const {
  Time time = 0;
  for (int robot = 0; robot < work_.robot_count() && trip.station; ++robot) {
    if (is_halted_for_long(episode, robot)) continue;
    work_[robot].for_each_goal([&](const Assignment& assignment, const Goal& goal, bool) {
      if (goal.kind == ActionKind::serve && assignment.trip.station == trip.station)
        time += expected_serve(assignment.trip) +
                changeover(episode.world, goal.cell, episode.robots[robot].start.model);
      return true;
    });
  }
  return time;
}

void StationControl::make_way_for(const Episode& episode, int robot) {
  for (const Station& station : rules_.stations) {
    if (std::ranges::count(station.queue, episode.robots[robot].start.pose.cell) > 0)
      work_.source().cut_stay_short(station.cell, episode.now);
  }
}

/// By station: the robots that it has admitted, and those whose shelves will be ready to go there within the
/// window.
std::map<StationId, std::vector<StationControl::Caller>> StationControl::list_callers(
    const Episode& episode) {
  std::map<StationId, std::vector<Caller>> callers;
  for (int id = 0; id < work_.robot_count(); ++id) {
    if (is_halted_for_long(episode, id)) continue;  // It holds no place meanwhile.
    int serves = 0;
    work_[id].for_each_goal([&](Assignment&, const Goal& goal, bool) {
      serves += goal.kind == ActionKind::serve ? 1 : 0;
      return true;
    });
    Standing robot = episode.robots[id].start;
    work_[id].for_each_goal([&](Assignment& assignment, const Goal& goal, bool is_committed) {
      if (serves == 0)
        return false;  // Times for the goals after its last serve would cost tables for nothing.
      const Time duration = goal.kind == ActionKind::serve ? expected_serve(assignment.trip) : goal.duration;
      Time arrival = robot.since - duration;
      if (!is_committed)
        arrival =
            robot.since +
            (goal.kind == ActionKind::serve
                 ? table_to(episode.world, *assignment.trip.station, robot.model).from_cell(robot.pose.cell)
                 : episode.world.travel_times().between(robot.pose.cell, robot.bound_for(goal.cell)));
      if (goal.kind == ActionKind::serve) {
        --serves;
        if (assignment.clearance <= Clearance::queued && robot.since < episode.horizon) {
          assignment.clearance = Clearance::queued;
          assignment.queued_since = std::min(assignment.queued_since, robot.since);
        }
        if (assignment.clearance > Clearance::queued || robot.since < episode.horizon)
          callers[*assignment.trip.station].push_back(
              {&assignment,
               {arrival, duration + changeover(episode.world, goal.cell, robot.model)},
               robot.pose.cell,
               robot.model});
      }
      if (!is_committed) robot = after_goal(robot, goal, arrival);
      return true;
    });
  }
  return callers;
}

void StationControl::admit(const Episode& episode) {
  if (!rules_.carries_shelves) return;
  for (auto& [id, callers] : list_callers(episode)) {
    const Station& station = rules_.stations[index_of(id)];
    const auto is_queued = [](const Caller& caller) {
      return caller.assignment->clearance == Clearance::queued;
    };
    Admission admission(bounds_for(station, episode.world, rules_.station_queue));
    for (const Caller& caller : callers) {
      if (!is_queued(caller)) admission.expect(caller.visit);
    }
    // First come, first served: nobody overtakes a robot that was turned away, so none starves.
    std::ranges::stable_sort(callers, {},
                             [](const Caller& caller) { return caller.assignment->queued_since; });
    for (Caller& caller : callers) {
      if (!is_queued(caller)) continue;
      if (station.queue.empty()) {
        const Time drive = table_to(episode.world, id, caller.model).from_cell(caller.cell);
        caller.visit.longest_wait =
            longest_wait_in_aisles(station, episode.world, drive, rules_.station_queue);
      }
      if (!admission.admit(caller.visit)) break;
      caller.assignment->clearance = Clearance::lining_up;
      if (station.queue.empty()) grant(episode, caller);
    }
    std::erase_if(callers, is_queued);
    if (!station.queue.empty()) line_up(episode, station, std::move(callers));
  }
}

/// A planner gains nothing by moving a robot up a queue, and would leave it waiting in the aisles. So until a
/// robot's turn is near, its goal is the best place that those ahead of it leave.
void StationControl::line_up(const Episode& episode, const Station& station, std::vector<Caller> callers) {
  std::ranges::stable_sort(callers, {}, [](const Caller& caller) { return caller.visit.arrival; });
  const Time notice = std::max(from_seconds(station.serve.mean) + changeover(episode.world, station),
                               (episode.horizon - episode.now) / 4);
  std::set<Cell> vacant(station.queue.begin(), station.queue.end());
  std::erase_if(vacant, [&](Cell cell) { return !reach_.includes(cell) || access_.is_in_area(cell); });
  Time station_free = 0;
  for (Caller& caller : callers) {
    auto& [assignment, visit, cell, model] = caller;
    if (assignment->clearance == Clearance::lining_up && station_free - visit.arrival <= notice)
      grant(episode, caller);
    if (assignment->clearance == Clearance::lining_up)
      cell = assignment->place_in_lane = place_in_lane(episode.world, station, cell, vacant);
    vacant.erase(cell);
    assignment->wait_in_lane = std::max<Time>(0, station_free - visit.arrival);
    station_free = std::max(station_free, visit.arrival) + visit.turn;
  }
}

/// Storage is chosen now, since planners must know the goal after the station well ahead. The time that they
/// are told for the serve is fixed now too, so that their earlier plans stay valid.
void StationControl::grant(const Episode& episode, const Caller& caller) {
  caller.assignment->clearance = Clearance::granted;
  Trip& trip = caller.assignment->trip;
  trip.goal_of(ActionKind::serve).duration = expected_serve(trip);
  if (!rules_.storage) return;
  StorageOffer offer;
  offer.shelf = static_cast<int>(*trip.shelf);
  offer.station = trip.goal_of(ActionKind::serve).cell;
  offer.chance = Random(episode.seed, Stream::storage, index_of(trip.id))();
  const auto there = episode.world.travel_times().outwards_from(offer.station, true, caller.model);
  const auto back = episode.world.travel_times().to({offer.station, true});
  const auto add = [&](Cell cell) {
    offer.cells.push_back(cell);
    offer.time_from_station.push_back(there->from_cell(cell));
  };
  add(work_.shelves()[*trip.shelf].cell);
  for (const Cell cell : work_.shelves().empty_cells()) {
    if (reach_.includes(cell) && access_.is_open(cell, true) && there->from_cell(cell) < kForever &&
        back->from_cell(cell) < kForever)
      add(cell);
  }
  const int chosen = rules_.storage->choose(offer);
  if (chosen < 0 || chosen >= std::ssize(offer.cells))
    throw std::logic_error("the storage rule chose a cell that was not on offer");
  work_.shelves().send_to(trip, offer.cells[chosen]);
}

}  // namespace kinofleet
