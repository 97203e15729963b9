#include "kinofleet/planners/pibt/navigation.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "kinofleet/sim/model/table_memory.hpp"

namespace kinofleet {
namespace {

/// Cells that a robot can travel before its cropped compass must be renewed.
constexpr int kMargin = 16;

/// Of tables that are built together, to be cropped.
constexpr std::size_t kBatchBytes = std::size_t{128} << 20;

std::size_t count_first_goals(const Episode& episode) {
  std::set<Destination> destinations;
  for (const RobotState& robot : episode.robots) {
    if (!robot.goals.empty()) destinations.insert({robot.goals[0].cell, robot.start.loaded});
  }
  return destinations.size();
}

}  // namespace

void Navigation::make_compasses(const World& world, std::vector<LegRequest> legs, int reach, bool cropped) {
  std::ranges::sort(legs, {}, &LegRequest::to);  // A table serves all its robots before it is dropped.
  const std::size_t batch =
      cropped ? std::max<std::size_t>(2, kBatchBytes / table_bytes(world.grid())) : legs.size();
  for (std::size_t first = 0; first < legs.size(); first += batch) {
    const auto some = std::span(legs).subspan(first, std::min(batch, legs.size() - first));
    auto tables = tables_for(world, some);
    for (std::size_t index = 0; const LegRequest& leg : some) {
      auto compass = std::make_shared<Compass>(world, leg.to, std::move(tables[index++]));
      if (cropped) compass->crop(leg.from, reach + kMargin);
      compasses_[leg.robot].push_back(std::move(compass));
    }
  }
}

void Navigation::update(const Episode& episode) {
  const World& world = episode.world;
  if (grid_ != world.grid()) {
    grid_ = world.grid();
    forget();
  }
  const Time steps = (episode.horizon - episode.now) / world.kinematics(false).cruise_time();
  const auto reach = static_cast<int>(std::min<Time>(steps, longest_move(world.grid())));
  const int side = 2 * (reach + kMargin) + 1;
  const bool cropped = side * side < world.grid().free_count() &&
                       count_first_goals(episode) * table_bytes(world.grid()) > budget_bytes_;

  Compasses earlier = std::exchange(compasses_, Compasses(episode.robots.size()));
  earlier.resize(compasses_.size());
  itineraries_ = list_legs(episode, [&](std::span<const LegRequest> legs) {
    std::vector<LegRequest> missing;
    for (const LegRequest& leg : legs) {
      const auto found = std::ranges::find_if(
          earlier[leg.robot], [&](const auto& compass) { return compass->serves(leg.to, leg.from, reach); });
      if (found == earlier[leg.robot].end()) {
        missing.push_back(leg);
      } else {
        compasses_[leg.robot].push_back(*found);
      }
    }
    make_compasses(world, std::move(missing), reach, cropped);
    std::vector<Time> times;
    for (const LegRequest& leg : legs) times.push_back(compasses_[leg.robot].back()->from_cell(leg.from));
    return times;
  });
}

}  // namespace kinofleet
