#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "kinofleet/scenarios/config/floor_faults.hpp"
#include "kinofleet/scenarios/config/sections.hpp"
#include "kinofleet/scenarios/formats/task_list.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/engine/keys.hpp"
#include "kinofleet/sim/model/random.hpp"
#include "kinofleet/sim/model/topology.hpp"

namespace kinofleet {
namespace {

constexpr int kDefaultRobots = 50;

std::vector<Cell> problem_starts(const Problem& problem, const Grid& grid, const std::vector<int>& regions,
                                 const Options& robots, const Loading& loading) {
  const auto count = static_cast<std::size_t>(
      keys::integer(robots, "robots.count", count_of_kinds(robots).value_or(problem.team_size)));
  CellList agents =
      parse_locations(loading.read(problem.agent_file), problem.agent_file.string(), grid, loading.warnings);
  if (agents.entries.size() < count) {
    robots.refuse("count", fmt::format("there are {} robots, but {} lists only {} starts", count, agents.name,
                                       agents.entries.size()));
  }
  std::map<Cell, int> lines;
  for (std::size_t robot = 0; robot < count; ++robot) {
    const Cell start = agents.cells[robot];
    if (agents.entries[robot].count != 1) agents.refuse(robot, "expected one location");
    if (const auto [first, is_new] = lines.emplace(start, agents.entries[robot].line); !is_new) {
      agents.refuse(robot,
                    fmt::format("the robot of line {} starts at {} too", first->second, grid.name(start)));
    }
    if (regions[start] != regions[agents.cells[0]])
      agents.refuse(robot, fmt::format("the start at {} cannot be reached from the one at {}",
                                       grid.name(start), grid.name(agents.cells[0])));
  }
  agents.cells.resize(count);
  return agents.cells;
}

/// The map's start cells first, and random cells for the robots beyond them.
std::vector<Cell> map_starts(const FloorPlan& floor, const std::vector<int>& regions, const Options& robots,
                             std::uint64_t seed, const Loading& loading) {
  const Grid& grid = floor.grid;
  std::vector<Cell> starts = grid.cells_of(Terrain::parking);
  const auto count = keys::integer(
      robots, "robots.count",
      count_of_kinds(robots).value_or(starts.empty() ? kDefaultRobots : static_cast<int>(starts.size())));
  const int region = starts.empty() ? largest_region(regions) : regions[starts[0]];
  if (const auto first = std::ranges::find(regions, region); first != regions.end())
    refuse_if_any(floor, trap_faults(floor, regions, static_cast<Cell>(first - regions.begin()), "a robot"));
  std::vector<std::string> walled_off;
  if (!starts.empty())
    refuse_if_any(
        floor, start_faults(floor, regions,
                            std::span(starts).first(std::min<std::size_t>(count, starts.size())), starts[0]));
  for (const Cell start : starts) {
    if (regions[start] != region) walled_off.push_back(grid.name(start));
  }
  if (!walled_off.empty()) {
    loading.warnings.push_back(fmt::format(
        "{}: robots cannot reach the parking cell at {}{}, so none will park there", floor.name,
        walled_off[0], walled_off.size() > 1 ? fmt::format(", nor {} more", walled_off.size() - 1) : ""));
  }
  std::erase_if(starts, [&](Cell start) { return regions[start] != region; });
  std::vector<Cell> others;
  for (Cell cell = 0; cell < grid.size(); ++cell) {
    const bool is_plain = grid.terrain(cell) == Terrain::floor || grid.terrain(cell) == Terrain::storage;
    if (is_plain && regions[cell] == region) others.push_back(cell);
  }
  Random(seed, Stream::starts).shuffle(others);
  starts.insert(starts.end(), others.begin(), others.end());
  if (count > std::ssize(starts) || count > kMostRobots) {
    robots.refuse("count", fmt::format("{} robots are too many: {} has room for {}", count, floor.name,
                                       std::min<std::size_t>(starts.size(), kMostRobots)));
  }
  starts.resize(count);
  return starts;
}

}  // namespace

void place_robots(Site& site, const Options& robots, std::uint64_t seed, const Loading& loading) {
  const std::vector<int> regions = label_regions(site.floor.grid, false);
  site.starts = site.problem ? problem_starts(*site.problem, site.floor.grid, regions, robots, loading)
                             : map_starts(site.floor, regions, robots, seed, loading);
  if (site.problem) refuse_if_any(site.floor, trap_faults(site.floor, regions, site.starts[0], "a robot"));
  for (const int region : regions) site.reachable.push_back(region == regions[site.starts[0]]);
}

}  // namespace kinofleet
