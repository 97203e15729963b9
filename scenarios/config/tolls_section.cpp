#include <fmt/core.h>

#include "kinofleet/scenarios/config/sections.hpp"
#include "kinofleet/scenarios/formats/tolls_csv.hpp"
#include "kinofleet/sim/engine/keys.hpp"

namespace kinofleet {
namespace {

/// A weight of 1 stands for the time of one cell at top speed, which a robot pays anyway. Tolls cannot be
/// negative, so where weights are lower, the lowest is the free one.
void add_map_tolls(Tolls::Table& tolls, const FloorPlan& floor, const World& world, const Options& planner) {
  const Grid& grid = floor.grid;
  if (floor.weights.empty())
    planner.refuse(
        "map_tolls",
        fmt::format(
            R"({} has no weights by cell: that takes an RHCR .grid, or an LSMART map with "weight" and "weights_matrix")",
            floor.name));
  std::vector<Pose> ways;
  double free_weight = 1;
  for (Cell cell = 0; cell < grid.size(); ++cell) {
    for (const Heading way : kHeadings) {
      if (!grid.is_free(cell) || grid.free_ahead(cell, way) == 0) continue;
      ways.push_back({cell, way});
      free_weight = std::min(free_weight, floor.weights[cell][way]);
    }
  }
  const double cell_seconds = to_seconds(world.kinematics(false).cruise_time());
  for (const auto [cell, way] : ways)
    tolls[cell][way] +=
        from_seconds(std::min((floor.weights[cell][way] - free_weight) * cell_seconds, Tolls::kMostFromUser));
}

}  // namespace

void read_tolls(Scenario& scenario, const FloorPlan& floor, const Options& planner, const Loading& loading) {
  const auto file = planner.path("tolls");
  const bool uses_weights = keys::flag(planner, "planner.map_tolls");
  if (!file && !uses_weights) return;
  Tolls::Table tolls = file ? parse_tolls_csv(loading.read(*file), file->string(), floor, loading.warnings)
                            : Tolls::Table(floor.grid.size());
  if (uses_weights) {
    add_map_tolls(tolls, floor, *scenario.world, planner);
    std::erase(loading.warnings, floor.weights_warning);
  }
  scenario.tolls = shared_tolls(std::move(tolls));
}

}  // namespace kinofleet
