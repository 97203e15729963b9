#include <algorithm>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/config/sections.hpp"
#include "kinofleet/scenarios/formats/task_csv.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/model/topology.hpp"
#include "kinofleet/sim/tasks/task_streams.hpp"

namespace kinofleet {
namespace {

constexpr const char* kRoundRobin = "round-robin";

GoalTimes read_goal_times(const Options& tasks) {
  const auto time = [&](const char* key, Time fallback) {
    return from_seconds(tasks.number(key, to_seconds(fallback), {0, 1e5}));
  };
  const GoalTimes defaults;
  return {time("attach", defaults.attach), time("serve", defaults.serve), time("detach", defaults.detach),
          time("visit", defaults.visit)};
}

/// Any shelf may be called to any station.
void require_shelves_can_travel(const Site& site, const std::vector<Cell>& stations) {
  const Grid& grid = site.floor.grid;
  const std::vector<int> regions = label_regions(grid, true);
  for (const Cell station : stations) {
    if (!site.reachable[station]) {
      site.floor.refuse(station, fmt::format("robots cannot reach the station at {}", grid.name(station)));
    }
    if (regions[station] != regions[stations[0]]) {
      site.floor.refuse(station,
                        fmt::format("a loaded robot cannot get from the station at {} to the one at {}",
                                    grid.name(stations[0]), grid.name(station)));
    }
  }
  for (const Cell shelf : site.floor.shelves) {
    if (!site.reachable[shelf]) {
      site.floor.refuse(shelf, fmt::format("robots cannot reach the shelf at {}", grid.name(shelf)));
    }
    const auto leads_out = [&](Heading way) {
      return grid.free_ahead(shelf, way) > 0 && regions[shelf + grid.step(way)] == regions[stations[0]];
    };
    if (std::ranges::none_of(kHeadings, leads_out)) {
      site.floor.refuse(shelf,
                        fmt::format("the shelf at {} cannot reach a station: a loaded robot keeps out of "
                                    "other storage cells",
                                    grid.name(shelf)));
    }
  }
}

TaskStream shelf_stream(const Site& site, const TaskRules& rules, const Options& tasks, GoalTimes times,
                        std::uint64_t seed) {
  const std::vector<Cell> stations = site.floor.grid.cells_of(Terrain::station);
  if (stations.empty() || site.floor.shelves.empty()) {
    tasks.refuse("kind", fmt::format("shelf tasks need shelves (S) and stations (P), but {} has no {}",
                                     site.floor.name, stations.empty() ? "station" : "shelf"));
  }
  require_shelves_can_travel(site, stations);
  return shelf_tasks(rules.shelves, rules.stations, times, seed);
}

TaskStream random_stream(const Site& site, Time visit, std::uint64_t seed) {
  std::vector<Cell> goals = site.floor.endpoints;
  for (const std::vector<Cell>* cells : {&site.floor.endpoints, &site.floor.workstations}) {
    for (const Cell goal : *cells) {
      if (!site.reachable[goal])
        site.floor.refuse(goal,
                          fmt::format("robots cannot reach the goal cell {}", site.floor.grid.name(goal)));
    }
  }
  for (Cell cell = 0; site.floor.endpoints.empty() && cell < site.floor.grid.size(); ++cell) {
    if (site.reachable[cell]) goals.push_back(cell);
  }
  TaskStream anywhere = random_tasks(std::move(goals), visit, seed);
  if (site.floor.workstations.empty()) return anywhere;
  // Dealt in turn, each robot gets a workstation and an endpoint by turns.
  return [anywhere, workstation = random_tasks(site.floor.workstations, visit, seed),
          robots = site.starts.size()](std::uint64_t n) {
    return n / robots % 2 == 0 ? workstation(n) : anywhere(n);
  };
}

TaskStream file_stream(const Site& site, const std::filesystem::path& path, bool repeat, Time visit,
                       const Loading& loading) {
  const Grid& grid = site.floor.grid;
  CellList list = parse_tasks(loading.read(path), path.string(), grid, loading.warnings);
  if (list.entries.empty()) loading.warnings.push_back(list.name + ": there are no tasks in this file");
  if (repeat && !list.entries.empty() && list.entries.back().release > 0) {
    list.refuse(list.entries.back().first, "tasks with release times cannot repeat");
  }
  for (std::size_t index = 0; index < list.cells.size(); ++index) {
    if (!site.reachable[list.cells[index]]) {
      list.refuse(index, fmt::format("robots cannot reach the goal at {}", grid.name(list.cells[index])));
    }
  }
  return [list = std::move(list), repeat, visit](std::uint64_t n) -> std::optional<Trip> {
    if (list.entries.empty() || (!repeat && n >= list.entries.size())) return std::nullopt;
    const CellList::Entry& entry = list.entries[n % list.entries.size()];
    Trip task{{{}, entry.release}};
    for (int at = entry.first; at < entry.first + entry.count; ++at) {
      task.goals.push_back({ActionKind::visit, list.cells[at], visit});
    }
    return task;
  };
}

/// `strategy` is that of a problem, which stands whatever the config says.
void read_assigner(TaskRules& rules, const Options& tasks, const std::string& strategy, int default_pool,
                   const Loading& loading) {
  std::vector<std::string> names = names_in(loading.registry.assigners);
  names.emplace_back(kRoundRobin);
  std::string name = tasks.choice("assigner", "nearest", names);
  if (!strategy.empty() && strategy != name) {
    if (tasks.has("assigner")) {
      loading.warnings.push_back(
          fmt::format("tasks.assigner has no effect: the problem deals its tasks {}", strategy));
    }
    name = strategy;
    tasks.resolve_as("assigner", name);
  }
  rules.pool = static_cast<int>(tasks.integer("pool", default_pool, {default_pool > 0 ? 1.0 : 0.0, 1e6}));
  if (name == kRoundRobin) return;
  if (rules.pool > 0) {
    rules.assigner = loading.registry.assigners.at(name)(tasks);
  } else if (name != "nearest") {
    loading.warnings.emplace_back(
        "tasks.assigner has no effect: each robot draws its own random goals unless tasks.pool is set");
  }
}

}  // namespace

TaskRules read_tasks(const Site& site, const Options& tasks, std::uint64_t seed, const Loading& loading) {
  const char* const usual_kind = site.problem || tasks.has("file") ? "file"
                                 : site.floor.shelves.empty()      ? "random"
                                                                   : "shelves";
  const std::string kind = tasks.choice("kind", usual_kind, {"shelves", "random", "file"});
  const GoalTimes times = read_goal_times(tasks);
  const auto own_file = tasks.path("file");
  const Problem* problem = kind == "file" && !own_file && site.problem ? &*site.problem : nullptr;
  const bool repeat = tasks.flag("repeat", problem != nullptr && problem->repeats);

  TaskRules rules;
  rules.shelves = site.floor.shelves;
  for (const Cell cell : site.floor.grid.cells_of(Terrain::station))
    rules.stations.push_back({cell, times.serve});
  if (kind != "file" && own_file)
    tasks.refuse("file", fmt::format("tasks of the kind \"{}\" use no file", kind));
  if (kind == "shelves") {
    rules.source = work_from(shelf_stream(site, rules, tasks, times, seed));
  } else if (kind == "random") {
    rules.source = work_from(random_stream(site, times.visit, seed));
  } else if (own_file) {
    rules.source = work_from(file_stream(site, *own_file, repeat, times.visit, loading));
  } else if (problem != nullptr) {
    rules.source = work_from(file_stream(site, problem->task_file, repeat, times.visit, loading));
  } else {
    tasks.refuse("file", "tasks of the kind \"file\" need this key");
  }
  // An assigner that picks among random goals would shorten the trips, and flatter the throughput.
  rules.pool_counts_assigned = problem != nullptr && problem->pool_per_robot > 0;
  const double pool_per_robot = rules.pool_counts_assigned ? problem->pool_per_robot : 1;
  const int default_pool =
      kind == "random"
          ? 0
          : std::max(1, static_cast<int>(pool_per_robot * static_cast<double>(site.starts.size())));
  read_assigner(rules, tasks, problem != nullptr ? problem->assigner : "", default_pool, loading);
  rules.look_ahead = static_cast<int>(tasks.integer("look_ahead", rules.look_ahead, {1, 1000}));
  rules.station_queue = static_cast<int>(tasks.integer("station_queue", rules.station_queue, {0, 1000}));
  return rules;
}

}  // namespace kinofleet
