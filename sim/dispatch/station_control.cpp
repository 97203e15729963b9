#include "kinofleet/sim/dispatch/station_control.hpp"

#include <algorithm>
#include <stdexcept>

#include "kinofleet/sim/model/topology.hpp"

namespace kinofleet {
namespace {

using Clearance = Assignment::Clearance;

/// The most turns that robots may wait where the room decides. With more, a station gains nothing, and robots
/// pace before it.
constexpr double kMostTurns = 3;

/// Where stations share their room. Robots that drive for long arrive in bunches, and such crowds stall them.
/// So the turns fall from two to one between these drives, which were fitted on generated floors.
constexpr Time kShortDrive = 40 * kSecond;
constexpr Time kLongDrive = 70 * kSecond;

double fewest_turns(Time usual_drive) {
  return 2 -
         std::clamp(to_seconds(usual_drive - kShortDrive) / to_seconds(kLongDrive - kShortDrive), 0.0, 1.0);
}

/// For how long others may overtake a robot that a crowd holds back.
constexpr Time kLongestOvertaking = 5 * kMinute;

/// How long it takes all robots in a queue lane to move up.
constexpr int kChangeoversToMoveUp = 4;

/// A robot in a lane is told to go on at least this part of a window ahead, so that it need not stop.
constexpr int kNoticesInAWindow = 4;

/// A queue lane is filled, and no more. Without one, robots wait in the aisles, so few may.
Admission::Bounds bounds_for(const Station& station, const World& world, double turns) {
  const Time turn = from_seconds(station.serve.mean) + changeover(world, station.cell);
  if (station.queue.empty()) return {std::llround(static_cast<double>(turn) * turns)};
  // The last place is free only once all have moved up, which takes a few episodes. And the next in line
  // may stand back a cell, to roll in faster.
  const Time moving_up = std::min(turn, kChangeoversToMoveUp * changeover(world, station.cell));
  return {.most_ahead = std::max(1, static_cast<int>(station.queue.size()) - 1),
          .lane_time =
              moving_up + world.travel_times().to({station.cell, true})->from_cell(station.queue.back())};
}

/// Robots that wait in the aisles keep making way for each other, and so drive up and down. So a robot sets
/// off only so early that traffic is unlikely to make it late. These were fitted on `congest` with serves of
/// 20 to 120 s.
struct AisleWait {
  /// Seconds of mean serve. Up to the first a station must not run dry, and from the second on a late robot
  /// costs little.
  static constexpr double kShortServe = 30;
  static constexpr double kLongServe = 60;

  /// With short serves a robot may be early by its drive, and at least by these.
  static constexpr int kChangeovers = 4;
  static constexpr Time kLeast = 22 * kSecond;

  static constexpr double kUsualTurns = 2;  ///< That those times are for.
};

Time longest_wait_in_aisles(const Station& station, const World& world, Time drive, double turns) {
  const Time change = changeover(world, station.cell);
  const double longness = std::clamp(
      (station.serve.mean - AisleWait::kShortServe) / (AisleWait::kLongServe - AisleWait::kShortServe), 0.0,
      1.0);
  const Time if_short = std::max({drive, AisleWait::kChangeovers * change, AisleWait::kLeast});
  const Time if_long = drive / 2 + change;
  return static_cast<Time>(std::lerp(static_cast<double>(if_short), static_cast<double>(if_long), longness) *
                           turns / AisleWait::kUsualTurns);
}

/// The cell nearest the station that a robot can get to through `vacant` cells of the lane. If it can get to
/// none, that is its own cell if it is in the lane, and otherwise the lane's last.
Cell place_in_lane(const World& world, const Station& station, Cell from, const std::set<Cell>& vacant) {
  const Grid& grid = world.grid();
  const auto is_in_lane = [&](Cell cell) { return std::ranges::count(station.queue, cell) > 0; };
  const auto is_entrance = [&](Cell cell) {
    return std::ranges::any_of(kHeadings, [&](Heading side) {
      return grid.is_entered_from(cell, side) && !is_in_lane(grid.next(cell, side));
    });
  };
  std::vector<Cell> reached = {from};
  if (!is_in_lane(from)) {
    reached.clear();
    std::ranges::copy_if(vacant, std::back_inserter(reached), is_entrance);
  }
  if (reached.empty()) return station.queue.back();
  const auto is_vacant = [&](const Reached& at, Heading way) {
    return grid.free_ahead(at.cell, way) > 0 && vacant.contains(grid.next(at.cell, way));
  };
  const auto table = world.travel_times().to({station.cell, true});
  return std::ranges::min(flood(grid, reached, is_vacant), {},
                          [&](const Reached& at) { return table->from_cell(at.cell); })
      .cell;
}

}  // namespace

const TravelTable& StationControl::table_to(const Round& round, StationId station, Model model) {
  auto& table = tables_[{station, model}];
  if (!table)
    table = round.episode.world.travel_times().to(
        {round.rules.stations[index_of(station)].cell, true, std::nullopt, model});
  return *table;
}

Time StationControl::expected_serve(const Round& round, const Trip& trip) const {
  const bool may_be_cut =
      round.work.source().is_live() && !round.rules.stations[index_of(*trip.station)].replenishes;
  return std::min(round.work.source().expected_serve(trip), may_be_cut ? longest_pick_stay_ : kForever);
}

Time StationControl::work_ahead_of(const Round& round, const Trip& trip) const {
  Time time = 0;
  for (int robot = 0; robot < round.work.robot_count() && trip.station; ++robot) {
    if (is_halted_for_long(round.episode, robot)) continue;
    round.work[robot].for_each_goal([&](const Assignment& assignment, const Goal& goal, bool) {
      if (goal.kind == ActionKind::serve && assignment.trip.station == trip.station)
        time += expected_serve(round, assignment.trip) +
                changeover(round.episode.world, goal.cell, round.episode.robots[robot].start.model);
      return true;
    });
  }
  return time;
}

/// By station: the robots that it has admitted, and those whose shelves will be ready to go there within the
/// window.
std::map<StationId, std::vector<StationControl::Caller>> StationControl::list_callers(const Round& round) {
  std::map<StationId, std::vector<Caller>> callers;
  for (int id = 0; id < round.work.robot_count(); ++id) {
    if (is_halted_for_long(round.episode, id)) continue;  // It holds no place meanwhile.
    int serves = 0;
    round.work[id].for_each_goal([&](Assignment&, const Goal& goal, bool) {
      serves += goal.kind == ActionKind::serve ? 1 : 0;
      return true;
    });
    Standing robot = round.episode.robots[id].start;
    round.work[id].for_each_goal([&](Assignment& assignment, const Goal& goal, bool is_committed) {
      if (serves == 0)
        return false;  // Times for the goals after its last serve would cost tables for nothing.
      if (goal.kind != ActionKind::serve) {
        if (is_committed) return true;
        const bool is_far = assignment.clearance <= Clearance::queued &&
                            robot.since + round.episode.world.least_travel_time(robot, goal.cell) >=
                                round.episode.horizon + kSecond;
        if (is_far) return false;  // It is too soon to ask, as is known without a table.
        robot = after_goal(robot, goal,
                           robot.since + round.episode.world.travel_times().between(
                                             robot.pose.cell, robot.bound_for(goal.cell)));
        return true;
      }
      --serves;
      const StationId station = *assignment.trip.station;
      const Time duration = expected_serve(round, assignment.trip);
      const Time arrival =
          is_committed ? robot.since - duration
                       : robot.since + table_to(round, station, robot.model).from_cell(robot.pose.cell);
      if (assignment.clearance <= Clearance::queued && robot.since < round.episode.horizon) {
        assignment.clearance = Clearance::queued;
        assignment.queued_since = std::min(assignment.queued_since, robot.since);
      }
      if (assignment.clearance > Clearance::queued || robot.since < round.episode.horizon)
        callers[station].push_back(
            {&assignment,
             {arrival, duration + changeover(round.episode.world, goal.cell, robot.model)},
             robot.pose.cell,
             robot.model});
      if (!is_committed) robot = after_goal(robot, goal, arrival);
      return true;
    });
  }
  return callers;
}

/// Whether the forecourt of one of these stations lies on the robot's way, or nearly so.
bool StationControl::would_join_crowd(const Round& round, const Caller& caller,
                                      std::span<const int> crowded) {
  const TravelTable& to_own = table_to(round, *caller.assignment->trip.station, caller.model);
  const Kinematics& robot = round.episode.world.kinematics(true, caller.model);
  const Time longest = to_own.from_cell(caller.cell) + robot.stop_loss() + robot.turn_time(kNorth, kEast);
  return std::ranges::any_of(crowded, [&](int other) {
    const TravelTable& to_other = table_to(round, static_cast<StationId>(other), caller.model);
    const Cell gate = forecourts_->gate(other);
    return to_other.from_cell(caller.cell) - to_other.from_cell(gate) + to_own.from_cell(gate) <= longest;
  });
}

void StationControl::admit(const Round& round) {
  if (!round.rules.carries_shelves) return;
  if (!round.rules.station_queue && !forecourts_)
    forecourts_.emplace(round.episode.world.grid(), round.rules.stations);
  const std::vector<int> crowded = forecourts_ ? forecourts_->crowded(round.episode) : std::vector<int>();
  for (auto& [id, callers] : list_callers(round)) {
    admit_to(round, id, callers, crowded);
    const Station& station = round.rules.stations[index_of(id)];
    if (!station.queue.empty()) line_up(round, station, std::move(callers));
  }
}

/// The mean over the storage cells from which there is a way.
Time StationControl::usual_drive(const Round& round, StationId station) {
  const auto [known, is_new] = usual_drives_.try_emplace(station);
  if (!is_new) return known->second;
  const TravelTable& table = table_to(round, station, 0);
  Time count = 0;
  for (const Cell cell : round.episode.world.grid().cells_of(Terrain::storage)) {
    if (table.from_cell(cell) < kForever) known->second += (table.from_cell(cell) - known->second) / ++count;
  }
  return known->second;
}

/// The robot that is being served takes one of the places.
double StationControl::turns_for_room(const Round& round, StationId id) {
  const int station = static_cast<int>(id);
  const double fewest =
      std::clamp(forecourts_->places_alone(station) - 1, 1.0, fewest_turns(usual_drive(round, id)));
  return std::clamp(forecourts_->places(station) - 1, fewest, kMostTurns);
}

/// Leaves those of the callers that are admitted.
void StationControl::admit_to(const Round& round, StationId id, std::vector<Caller>& callers,
                              std::span<const int> crowded) {
  const Station& station = round.rules.stations[index_of(id)];
  const double turns = round.rules.station_queue ? *round.rules.station_queue : turns_for_room(round, id);
  const auto is_queued = [](const Caller& caller) {
    return caller.assignment->clearance == Clearance::queued;
  };
  Admission admission(bounds_for(station, round.episode.world, turns));
  for (const Caller& caller : callers) {
    if (!is_queued(caller)) admission.expect(caller.visit);
  }
  // First come, first served: nobody overtakes a robot that was turned away for long, so none starves.
  std::ranges::stable_sort(callers, {}, [](const Caller& caller) { return caller.assignment->queued_since; });
  for (Caller& caller : callers) {
    if (!is_queued(caller)) continue;
    if (station.queue.empty()) {
      // No crowd stops a station for good, as one robot may always be on its way.
      if (!admission.expects_nobody() && would_join_crowd(round, caller, crowded)) {
        if (round.episode.now - caller.assignment->queued_since < kLongestOvertaking) continue;
        break;
      }
      const Time drive = table_to(round, id, caller.model).from_cell(caller.cell);
      caller.visit.longest_wait =
          longest_wait_in_aisles(station, round.episode.world, drive,
                                 round.rules.station_queue.value_or(std::min(turns, AisleWait::kUsualTurns)));
    }
    if (!admission.admit(caller.visit)) break;
    caller.assignment->clearance = Clearance::lining_up;
    if (station.queue.empty()) grant(round, caller);
  }
  std::erase_if(callers, is_queued);
}

/// A planner gains nothing by moving a robot up a queue, and would leave it waiting in the aisles. So until a
/// robot's turn is near, its goal is the best place that those ahead of it leave.
void StationControl::line_up(const Round& round, const Station& station, std::vector<Caller> callers) {
  std::ranges::stable_sort(callers, {}, [](const Caller& caller) { return caller.visit.arrival; });
  const Time notice =
      std::max(from_seconds(station.serve.mean) + changeover(round.episode.world, station.cell),
               (round.episode.horizon - round.episode.now) / kNoticesInAWindow);
  std::set<Cell> vacant(station.queue.begin(), station.queue.end());
  std::erase_if(vacant, [&](Cell cell) {
    return !round.floor.reach().includes(cell) || round.floor.access().is_in_area(cell);
  });
  Time station_free = 0;
  for (Caller& caller : callers) {
    auto& [assignment, visit, cell, model] = caller;
    if (assignment->clearance == Clearance::lining_up && station_free - visit.arrival <= notice)
      grant(round, caller);
    if (assignment->clearance == Clearance::lining_up)
      cell = assignment->place_in_lane = place_in_lane(round.episode.world, station, cell, vacant);
    vacant.erase(cell);
    assignment->wait_in_lane = std::max<Time>(0, station_free - visit.arrival);
    station_free = std::max(station_free, visit.arrival) + visit.turn;
  }
}

/// Storage is chosen now, since planners must know the goal after the station well ahead. The time that they
/// are told for the serve is fixed now too, so that their earlier plans stay valid.
void StationControl::grant(const Round& round, const Caller& caller) {
  caller.assignment->clearance = Clearance::granted;
  Trip& trip = caller.assignment->trip;
  trip.goal_of(ActionKind::serve).duration = expected_serve(round, trip);
  if (!storage_) return;
  StorageOffer offer;
  offer.shelf = static_cast<int>(*trip.shelf);
  offer.station = trip.goal_of(ActionKind::serve).cell;
  offer.chance = Random(round.episode.seed, Stream::storage, index_of(trip.id))();
  const auto there = round.episode.world.travel_times().outwards_from(offer.station, true, caller.model);
  const auto back = round.episode.world.travel_times().to({offer.station, true});
  const auto add = [&](Cell cell) {
    offer.cells.push_back(cell);
    offer.time_from_station.push_back(there->from_cell(cell));
  };
  add(round.work.shelves()[*trip.shelf].cell);
  for (const Cell cell : round.work.shelves().empty_cells()) {
    if (round.floor.reach().includes(cell) && round.floor.access().is_open(cell, true) &&
        there->from_cell(cell) < kForever && back->from_cell(cell) < kForever)
      add(cell);
  }
  const int chosen = storage_->choose(offer);
  if (chosen < 0 || chosen >= std::ssize(offer.cells))
    throw std::logic_error("the storage rule chose a cell that was not on offer");
  round.work.shelves().send_to(trip, offer.cells[chosen]);
}

}  // namespace kinofleet
