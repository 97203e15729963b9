#include "kinofleet/planners/guidance/assignment.hpp"

#include "kinofleet/planners/guidance/lanes.hpp"
#include "kinofleet/planners/guidance/tolled_world.hpp"
#include "kinofleet/sim/model/sweep/sweeps.hpp"
#include "kinofleet/sim/system/parallel.hpp"

namespace kinofleet {
namespace {

// The constants of this file were fitted on the League's small and large warehouses.

/// Rounds in an assignment. In all but the first, the earlier traffic stands in for half of them.
constexpr int kRounds = 16;

/// A round routes about this many journeys, to as many goals as tables of this many cells in all allow.
constexpr int kJourneysInARound = 700;
constexpr int kTableCellsInARound = 1'000'000;

/// A large fleet can afford a larger sample, and needs one: chance gaps in the tolls would draw crowds.
constexpr int kRobotsForAGoal = 60;
constexpr int kMostGoals = 170;

/// In moves of one cell.
constexpr double kHighestToll = 3.5;
constexpr double kHighestBlockingCost = 14;

struct StraightRun {
  Cell from;
  Heading way;
  int cells;
};

/// Appends the moves of a cheapest route.
void follow(const World& world, const TravelTable& table, Cell from, const Destination& to, Random& random,
            std::vector<StraightRun>& moves) {
  const Grid& grid = world.grid();
  const Kinematics& kinematics = world.kinematics(to.loaded, to.model);
  // Equally good routes must share the traffic.
  auto jitter = [&, bits = random()]() mutable {
    return static_cast<Time>((bits *= 0x9e3779b97f4a7c15) >> 56) * kinematics.cruise_time() >> 10;
  };
  if (table.from_cell(from) == kForever) return;
  Pose pose{from, random.pick(kHeadings)};
  for (int left = grid.free_count(); pose.cell != to.cell && left > 0; --left) {
    std::array<Time, 4> costs{};
    for (const Heading way : kHeadings)
      costs[way] = kinematics.turn_time(pose.heading, way) + table.moving_from({pose.cell, way}) + jitter();
    const Heading way = kHeadings[std::ranges::min_element(costs) - costs.begin()];
    const Kinematics& moves_ahead = kinematics.from({pose.cell, way});
    std::pair<Time, int> best{kForever, 0};
    for (int cells = 1; cells <= grid.free_ahead(pose.cell, way); ++cells) {
      const Pose end{grid.next(pose.cell, way, cells), way};
      if (!grid.is_passable(end.cell, to.loaded) && end.cell != to.cell) break;
      const Time there = moves_ahead.move_time(cells) + world.tolls().along(pose.cell, end);
      if (const Time cost = there + table.from(end); cost < best.first)
        best = std::min(best, {cost + jitter(), cells});
      // No longer move could do better than to start again from there, but for the time lost in stopping.
      if (best.second > 0 && there + table.moving_from(end) - moves_ahead.stop_loss() >= best.first) break;
    }
    if (best.second == 0) return;
    moves.push_back({pose.cell, way, best.second});
    pose = {grid.next(pose.cell, way, best.second), way};
  }
}

/// One table serves many journeys: the `count` that end nearest to the goal stand in for others that end
/// there.
std::vector<StraightRun> route_to(const World& world, TravelSweep& sweep, const Destination& goal,
                                  std::span<const Journey> journeys, int count, Random random) {
  TravelTable table;
  sweep.fill(table, goal.cell, std::nullopt);
  std::vector<std::tuple<bool, int, Cell>> alike(journeys.size());
  std::ranges::transform(journeys, alike.begin(), [&](const Journey& each) {
    return std::tuple(each.to.loaded != goal.loaded, world.grid().cells_apart(each.to.cell, goal.cell),
                      each.from);
  });
  std::ranges::partial_sort(alike, alike.begin() + count);
  std::vector<StraightRun> moves;
  for (const auto& [differs, apart, start] : std::span(alike).first(count))
    follow(world, table, start, goal, random, moves);
  return moves;
}

}  // namespace

TrafficAssignment::TrafficAssignment(const Grid& grid, Weights weights, int threads)
    : weights_(weights), threads_(threads), unusual_(find_unusual_ways(grid)), uses_(grid.size()) {}

std::vector<TrafficAssignment::Use> TrafficAssignment::route_sample(const World& tolled,
                                                                    std::span<const Journey> journeys,
                                                                    int robots, Random& random) const {
  const Grid& grid = tolled.grid();
  const int most_goals = std::max(std::min(robots / kRobotsForAGoal, kMostGoals),
                                  std::clamp(kTableCellsInARound / grid.size(), 12, 60));
  const int sources =
      std::clamp(static_cast<int>(journeys.size() / 4), 1,
                 std::clamp(robots, kJourneysInARound, kMostGoals * kRobotsForAGoal) / most_goals);
  // Early rounds count for little in the average, so smaller samples do for them.
  const int goals = most_goals * (rounds_ + 4) / (kRounds + 3);
  std::vector<Journey> drawn(goals);
  for (Journey& journey : drawn) journey = random.pick(journeys);
  std::vector<std::vector<StraightRun>> moves(goals);
  Sweeps sweeps(grid, tolled.fleet().models, &tolled.tolls(), threads_);
  parallel_for(goals, threads_, [&, seed = random()](int goal, int worker) {
    const Destination& to = drawn[goal].to;

    moves[goal] =
        route_to(tolled, sweeps.get(worker, to), to, journeys, sources, Random(seed, Stream::planner, goal));
  });

  std::vector<Use> uses(grid.size());
  double seconds = 0;
  for (int goal = 0; goal < goals; ++goal) {
    const Kinematics& kinematics = tolled.kinematics(drawn[goal].to.loaded, drawn[goal].to.model);
    const Time turn = kinematics.turn_time(kNorth, kEast);
    // Seconds for which a robot holds a cell. One that stops in it also holds up those behind.
    const auto pass = static_cast<float>(2 * to_seconds(kinematics.cruise_time()));
    const auto stop = static_cast<float>(1.5 * to_seconds(kinematics.stop_loss() + turn));
    for (const auto [from, way, cells] : moves[goal]) {
      for (int index = 0; index < cells; ++index) {
        Use& use = uses[grid.next(from, way, index)];
        use.flow[way] += 1;
        use.occupancy += index == 0 ? stop : pass;
      }
      seconds += to_seconds(kinematics.from({from, way}).move_time(cells) + turn);
    }
    seconds += sources * to_seconds(drawn[goal].stay);
  }
  // The fleet makes such journeys all the time.
  const auto scale = static_cast<float>(robots / std::max(seconds, 1e-6));
  for (Use& use : uses) {
    for (float& flow : use.flow) flow *= scale;
    use.occupancy *= scale;
  }
  return uses;
}

/// Each journey pays for every cell, so long ones are steered as firmly by lower tolls. Lanes must be kept to
/// the more strictly, the less room there is to pass.
Tolls::Table TrafficAssignment::tolls(const World& real, double density, double journey_cells) const {
  const Grid& grid = real.grid();
  const double move = to_seconds(real.kinematics(false).move_time(1));
  const double crowded = weights_.crowded / std::max(25.0, journey_cells);
  const double oncoming = (weights_.oncoming + 6.25 * density) * move;
  const double unusual = weights_.unusual + 12.4 * std::max(0.0, density * density - 0.005);
  Tolls::Table table(grid.size());
  for (Cell cell = 0; cell < grid.size(); ++cell) {
    for (const Heading way : kHeadings) {
      if (grid.free_ahead(cell, way) == 0) continue;
      const Use& next = uses_[grid.next(cell, way)];
      const double toll = crowded * next.occupancy * next.occupancy + oncoming * next.flow[opposite(way)] +
                          (unusual_[cell][way] && !grid.is_one_way(cell, way) ? unusual : 0);
      table[cell][way] = from_seconds(move * std::min(weights_.strength * toll, kHighestToll));
    }
  }
  return table;
}

/// Light traffic costs nothing, since a search ends sooner where ending is free.
Tolls::Table TrafficAssignment::blocking_costs(const World& real) const {
  const Grid& grid = real.grid();
  const double move = to_seconds(real.kinematics(false).move_time(1));
  Tolls::Table costs(grid.size());
  for (Cell cell = 0; cell < grid.size(); ++cell) {
    for (const Heading way : kHeadings) {
      double crossing = 0;
      for (const Heading side : {turned(way, 1), turned(way, 3)}) {
        if (grid.is_entered_from(cell, side)) crossing += uses_[grid.next(cell, side)].flow[opposite(side)];
      }
      costs[cell][way] = from_seconds(
          move * std::clamp(weights_.strength * (11 * crossing * move - 1.4), 0.0, kHighestBlockingCost));
    }
  }
  return costs;
}

Tolls::Table TrafficAssignment::settle(const Episode& episode, std::span<const Journey> journeys,
                                       int robots) {
  const World& real = episode.world;
  Random random(episode.seed, Stream::planner, episode.now);
  const double density = static_cast<double>(robots) / real.grid().free_count();
  double cells = 0;
  for (const Journey& journey : journeys) cells += real.grid().cells_apart(journey.from, journey.to.cell);
  cells /= static_cast<double>(journeys.size());
  for (rounds_ = std::min(rounds_, kRounds / 2); rounds_ < kRounds; ++rounds_) {
    const World tolled(real, real.grid(),
                       with_users_tolls(real.grid(), tolls(real, density, cells), episode.tolls.get()));
    const std::vector<Use> sample = route_sample(tolled, journeys, robots, random);
    const float weight = 2.0F / static_cast<float>(rounds_ + 2);
    for (std::size_t cell = 0; Use & use : uses_) {
      const Use& seen = sample[cell++];
      for (const Heading way : kHeadings) use.flow[way] += weight * (seen.flow[way] - use.flow[way]);
      use.occupancy += weight * (seen.occupancy - use.occupancy);
    }
  }
  return tolls(real, density, cells);
}

}  // namespace kinofleet
