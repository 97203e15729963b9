#include "kinofleet/planners/mass_lns/first_pass.hpp"

#include "kinofleet/sim/system/parallel.hpp"

namespace kinofleet {
namespace {

/// A robot follows one whose plan ends within this many cells ahead of the end of its own.
constexpr int kFollowingDistance = 16;
constexpr int kFollowingInFlow = 4;  ///< The same if its plan lasts to the end of the window.

/// With so many, few robots of one wave want the same room.
constexpr int kWaves = 100;

/// The share of the window, at its end, that is searched for a robot that is on time.
constexpr double kSearchedShare = 0.2;

/// In moves of one cell: what such a robot may lose in the part that it keeps, and in the rest.
constexpr double kMostLossKept = 1.5;
constexpr double kMostNewLoss = 0.4;

Pose end_pose(const Traffic& traffic, int robot) {
  const RobotState& state = traffic.episode().robots[robot];
  return state.previous.empty() ? state.start.pose : state.previous.back().to;
}

bool collides(const Traffic& traffic, int robot, const Plan& plan, Time from) {
  bool found = false;
  traffic.for_each_conflict(
      robot, plan, [&](int, Time) { found = true; }, from);
  return found;
}

/// The robot that this one follows on its best way on; -1 if there is none.
int leader_of(const Traffic& traffic, int robot, const std::vector<int>& by_end_cell) {
  const World& world = traffic.episode().world;
  const Itinerary& itinerary = traffic.itinerary(robot);
  int stage = count_goals(traffic.episode().robots[robot].previous);
  Pose pose = end_pose(traffic, robot);
  const Plan& previous = traffic.episode().robots[robot].previous;
  const bool is_flowing = !previous.empty() && previous.back().end >= itinerary.horizon;
  for (int cells = 0; cells < (is_flowing ? kFollowingInFlow : kFollowingDistance); ++cells) {
    while (stage < itinerary.last_stage() && itinerary.legs[stage].goal.cell == pose.cell) ++stage;
    if (stage >= itinerary.last_stage()) break;
    const Leg& leg = itinerary.legs[stage];
    pose.heading = std::ranges::min(kHeadings, {}, [&](Heading way) {
      return itinerary.kinematics(world, stage).turn_time(pose.heading, way) +
             leg.table->moving_from({pose.cell, way});
    });
    if (world.grid().free_ahead(pose.cell, pose.heading) == 0) break;
    pose.cell += world.grid().step(pose.heading);
    if (by_end_cell[pose.cell] >= 0) return by_end_cell[pose.cell];
  }
  return -1;
}

/// Keeps to the order, but for this: a robot can get on only once the one that it follows has, so that is in
/// an earlier wave. Otherwise a queue would move up by less than two robots in an episode.
std::vector<std::vector<int>> sort_into_waves(const Traffic& traffic, std::span<const int> order,
                                              int threads) {
  std::vector<int> by_end_cell(traffic.episode().world.grid().size(), -1);
  for (const int robot : order) by_end_cell[end_pose(traffic, robot).cell] = robot;
  std::vector<int> leaders(order.size());
  parallel_for(traffic.robot_count(), threads,
               [&](int robot, int) { leaders[robot] = leader_of(traffic, robot, by_end_cell); });
  const int wave_size = std::max(1, traffic.robot_count() / kWaves);
  std::vector<std::vector<int>> waves;
  std::vector<int> next_wave(order.size(), -1);  // By robot: the first in which its followers may be.
  std::vector<int> queue;
  for (int placed = 0; int robot : order) {
    // A queue that runs in a circle is cut where it meets itself.
    for (; robot >= 0 && next_wave[robot] < 0; robot = leaders[robot]) {
      next_wave[robot] = 0;
      queue.push_back(robot);
    }
    for (int wave = std::max(placed / wave_size, robot < 0 ? 0 : next_wave[robot]); !queue.empty();
         queue.pop_back()) {
      if (std::ssize(waves) <= wave) waves.resize(wave + 1);
      waves[wave].push_back(queue.back());
      next_wave[queue.back()] = ++wave;
      ++placed;
    }
  }
  return waves;
}

}  // namespace

FirstPass::FirstPass(std::vector<std::unique_ptr<RobotSearch>> searches) : PrioritisedPlanning(1, 1) {
  for (auto& search : searches) workers_.push_back({std::move(search)});
}

FirstPass::Proposal FirstPass::Worker::search_rest(const Traffic& traffic, int robot, Time bound) {
  safe.reset(traffic.reservations(), robot, remainder.itinerary().start.since);
  return {remainder.complete(*search, safe, bound), remainder.settled_until()};
}

/// A robot that is on time keeps its plan, and only the end is searched. Others may gain from a new route.
FirstPass::Proposal FirstPass::Worker::propose(const Traffic& traffic, int robot) {
  const Episode& episode = traffic.episode();
  const Itinerary& itinerary = traffic.itinerary(robot);
  const Plan& previous = episode.robots[robot].previous;
  const auto move = static_cast<double>(episode.world.kinematics(itinerary.start).move_time(1));
  const auto loses_at_most = [&](Time loss, double moves) {
    return static_cast<double>(loss) <= moves * move;
  };
  const Time window = episode.horizon - episode.now - episode.latency;

  if (std::optional<Route> kept = traffic.previous_route_if_best(robot)) return {std::move(kept)};
  Proposal longer;
  remainder.cut(episode, itinerary, previous,
                episode.horizon - static_cast<Time>(kSearchedShare * static_cast<double>(window)));
  if (is_held_to_plan(itinerary) && !remainder.is_whole() &&
      loses_at_most(remainder.least_cost() - itinerary.least_cost, kMostLossKept)) {
    longer = search_rest(traffic, robot, kForever);
    if (longer.route && loses_at_most(longer.route->cost - remainder.least_cost(), kMostNewLoss))
      return longer;
  }
  remainder.cut(episode, itinerary, previous, 0);
  const Time bound = longer.route ? longer.route->cost : kForever;
  Proposal fresh = search_rest(traffic, robot, bound);
  return fresh.route && fresh.route->cost < bound ? std::move(fresh) : std::move(longer);
}

void FirstPass::plan_all(Traffic& traffic, RobotSearch& search, std::span<const int> order) {
  const auto threads = static_cast<int>(workers_.size());
  std::vector<Proposal> proposals;
  for (const std::vector<int>& wave : sort_into_waves(traffic, order, threads)) {
    proposals.resize(wave.size());
    parallel_for(static_cast<int>(wave.size()), threads, [&](int item, int worker) {
      proposals[item] = workers_[worker].propose(traffic, wave[item]);
    });
    for (std::size_t item = 0; auto& [route, new_from] : proposals) {
      const int robot = wave[item++];
      // An earlier robot of the wave may have taken the room.
      if (route && (item == 1 || !collides(traffic, robot, route->plan, new_from))) {
        accept(traffic, robot, std::move(*route));
      } else {
        plan_robot(traffic, search, robot);
      }
    }
  }
}

}  // namespace kinofleet
