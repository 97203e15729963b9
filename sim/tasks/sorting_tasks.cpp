#include "kinofleet/sim/tasks/sorting_tasks.hpp"

#include <utility>

#include "kinofleet/sim/model/topology.hpp"

namespace kinofleet {
namespace {

/// In cells, as in the authors' program.
constexpr std::int64_t kChargePerRobot = 8;

/// Half the robots begin with each kind of goal. An induct cell is only a stand-in until the trip starts.
TaskStream sorting_tasks(std::vector<Cell> inducts, std::vector<std::vector<Cell>> ejects, std::size_t robots,
                         std::uint64_t seed) {
  return [inducts = std::move(inducts), ejects = std::move(ejects), robots, seed](std::uint64_t n) {
    Random random(seed, Stream::tasks, n);
    const bool is_induct = (n / robots + n % robots) % 2 == 0;
    return visit_to(random.pick(is_induct ? inducts : ejects[random.below(ejects.size())]));
  };
}

}  // namespace

SortingTasks::SortingTasks(const std::vector<Cell>& inducts, std::vector<std::vector<Cell>> ejects,
                           std::size_t robots, GoalTimes times, std::uint64_t seed)
    : TaskList(sorting_tasks(inducts, std::move(ejects), robots, seed), std::move(times), seed) {
  for (const Cell cell : inducts) inducts_[cell] = {};
}

void SortingTasks::start(Trip& trip, const World& world, Cell from) {
  Cell& goal = trip.goals[0].cell;
  if (!inducts_.contains(goal)) return;
  if (std::exchange(measured_, &world.grid()) != &world.grid()) {
    // A robot that is out for good may have made a trap of an induct cell. The stand-in is never one.
    const std::vector<int> regions = label_regions(world.grid(), false);
    for (auto& [cell, induct] : inducts_) {
      induct.distances = regions[cell] == regions[goal] ? distances_to(world.grid(), cell, {})
                                                        : std::vector(world.grid().size(), kNoWayThere);
    }
  }
  const auto best = std::ranges::min_element(inducts_, {}, [&](const auto& entry) {
    return entry.second.distances[from] + kChargePerRobot * entry.second.robots;
  });
  goal = best->first;
  ++best->second.robots;
}

void SortingTasks::end(const Trip& trip) {
  if (const auto induct = inducts_.find(trip.goals[0].cell); induct != inducts_.end())
    --induct->second.robots;
}

}  // namespace kinofleet
