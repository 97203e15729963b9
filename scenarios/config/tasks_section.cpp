#include <algorithm>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/config/floor_faults.hpp"
#include "kinofleet/scenarios/config/sections.hpp"
#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/scenarios/formats/task_csv.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/engine/keys.hpp"
#include "kinofleet/sim/tasks/sorting_tasks.hpp"

namespace kinofleet {
namespace {

constexpr const char* kRoundRobin = "round-robin";
constexpr double kUsualPileOn = 3;

/// Returns the stations that get shelves, of those that `is_meant` accepts.
std::vector<Cell> require_shelf_work(const Site& site, const TaskRules& rules, const Options& config,
                                     const std::function<bool(const Station&)>& is_meant) {
  if (rules.stations.empty() || rules.shelves.empty()) {
    config.section("tasks").refuse(
        "kind", fmt::format("shelf tasks need shelves (S) and stations (P), but {} has no {}",
                            site.floor.name, rules.stations.empty() ? "station" : "shelf"));
  }
  std::vector<Cell> working;
  for (const Station& station : rules.stations) {
    if (station.share > 0 && is_meant(station)) working.push_back(station.cell);
  }
  if (working.empty()) config.refuse("stations", "no station has a share of the shelf tasks");
  refuse_if_any(site.floor, shelf_faults(site.floor, site.reachable, working));
  return working;
}

TaskStream shelf_stream(const Site& site, const TaskRules& rules, const Options& config, std::uint64_t seed) {
  require_shelf_work(site, rules, config, [](const Station&) { return true; });
  return shelf_tasks(rules.shelves, rules.stations, seed);
}

std::shared_ptr<const OrderSetup> order_work(const Site& site, TaskRules& rules, Rules& deciders,
                                             const Options& config, const GoalTimes& times,
                                             Scenario& scenario, const Loading& loading) {
  if (std::ssize(site.floor.replenishment) == std::ssize(rules.stations))
    config.refuse("orders", fmt::format("orders need a pick station (P), but {} has none", site.floor.name));
  keep_first_pick_stations(rules.stations, config.section("orders"));
  std::vector<Cell> working =
      require_shelf_work(site, rules, config, [](const Station& station) { return !station.replenishes; });
  OrderSetup setup;
  setup.attach = times.attach;
  setup.detach = times.detach;
  setup.seed = scenario.seed;
  read_goods(setup, site.floor, rules.stations, config, scenario, loading);
  if (scenario.clock && !config.has("start")) config.resolve_as("start", scenario.clock->stamp(0));
  rules.calendar = read_calendar(config, site.floor, rules, scenario, loading);
  read_order_work(setup, deciders, site.floor, config.section("orders"), loading);
  auto work = std::make_shared<OrderSetup>(std::move(setup));
  if (work->goods.replenishes) {
    working.insert(working.end(), site.floor.replenishment.begin(), site.floor.replenishment.end());
    refuse_if_any(site.floor, shelf_faults(site.floor, site.reachable, working));
  }
  for (const Station& station : rules.stations) {
    if (station.share == 0 || (station.share == 1 && !station.replenishes)) continue;
    loading.warnings.push_back(fmt::format(
        "the share of the station at {} has no effect with orders: {}", site.floor.grid.name(station.cell),
        station.replenishes ? "a replenishment station (I) does no picking" : "only 0 has, which closes it"));
  }
  // Admission counts in turns, and needs a usual length for one.
  for (Station& station : rules.stations)
    station.serve = {kUsualPileOn * to_seconds(work->time_for_a_unit()) / station.pace};
  return work;
}

void require_reachable(const Site& site, const std::vector<Cell>& goals) {
  refuse_if_any(site.floor, reach_faults(site.floor, site.reachable, goals, "goal cell"));
}

std::shared_ptr<TaskList> sorting_list(const Site& site, const Options& tasks, const GoalTimes& times,
                                       std::uint64_t seed) {
  const FloorPlan& floor = site.floor;
  if (floor.inducts.empty() || floor.ejects.empty())
    tasks.refuse("kind",
                 fmt::format("sorting needs a map with Induct and Eject cells, which {} is not", floor.name));
  require_reachable(site, floor.inducts);
  for (const std::vector<Cell>& cells : floor.ejects) require_reachable(site, cells);
  return std::make_shared<SortingTasks>(floor.inducts, floor.ejects, site.starts.size(), times, seed);
}

TaskStream random_stream(const Site& site, std::uint64_t seed) {
  std::vector<Cell> goals = site.floor.endpoints;
  require_reachable(site, site.floor.endpoints);
  require_reachable(site, site.floor.workstations);
  for (Cell cell = 0; site.floor.endpoints.empty() && cell < site.floor.grid.size(); ++cell) {
    if (site.reachable[cell] && site.floor.grid.terrain(cell) != Terrain::charger) goals.push_back(cell);
  }
  TaskStream anywhere = random_tasks(std::move(goals), seed);
  if (site.floor.workstations.empty()) return anywhere;
  // Dealt in turn, each robot gets a workstation and an endpoint by turns.
  return [anywhere, workstation = random_tasks(site.floor.workstations, seed), robots = site.starts.size()](
             std::uint64_t n) { return n / robots % 2 == 0 ? workstation(n) : anywhere(n); };
}

/// The n-th task keeps the n-th release time.
void shuffle_tasks(CellList& list, std::uint64_t seed) {
  std::vector<CellList::Entry> shuffled = list.entries;
  Random(seed, Stream::tasks).shuffle(shuffled);
  for (std::size_t index = 0; index < shuffled.size(); ++index)
    shuffled[index].release = list.entries[index].release;
  list.entries = std::move(shuffled);
}

std::shared_ptr<TaskList> list_in_file(const Site& site, const std::filesystem::path& path, bool repeat,
                                       bool shuffle, const GoalTimes& times, const Scenario& scenario,
                                       const Loading& loading) {
  const Grid& grid = site.floor.grid;
  CellList list = parse_tasks(loading.read(path), path.string(), site.floor, loading.warnings);
  if (list.entries.empty()) loading.warnings.push_back(list.name + ": there are no tasks in this file");
  if (repeat && !list.entries.empty() && list.entries.back().release > 0) {
    list.refuse(list.entries.back().first, "tasks with release times cannot repeat");
  }
  for (std::size_t index = 0; index < list.cells.size(); ++index) {
    if (!site.reachable[list.cells[index]]) {
      list.refuse(index, fmt::format("robots cannot reach the goal at {}", grid.name(list.cells[index])));
    }
  }
  const auto is_too_late = [&](const CellList::Entry& task) { return task.release >= scenario.duration; };
  if (const auto late = std::ranges::count_if(list.entries, is_too_late); late > 0)
    loading.warnings.push_back(
        fmt::format("{} of the {} tasks are released after the run has ended", late, list.entries.size()));
  if (shuffle) shuffle_tasks(list, scenario.seed);
  const std::optional<GoalTimes> drawn = list.stays.empty() ? std::optional(times) : std::nullopt;
  TaskStream stream = [list = std::move(list), repeat](std::uint64_t n) -> std::optional<Trip> {
    if (list.entries.empty() || (!repeat && n >= list.entries.size())) return std::nullopt;
    const CellList::Entry& entry = list.entries[n % list.entries.size()];
    Trip task{{{}, entry.release}};
    for (int at = entry.first; at < entry.first + entry.count; ++at) {
      task.goals.push_back({ActionKind::visit, list.cells[at], list.stays.empty() ? 0 : list.stays[at]});
    }
    return task;
  };
  return std::make_shared<TaskList>(std::move(stream), drawn, scenario.seed);
}

/// `strategy` is that of a problem, which stands whatever the config says.
Owned<Assigner> read_assigner(TaskRules& rules, const Options& tasks, const std::string& strategy,
                              int default_pool, const Loading& loading) {
  std::vector<std::string> names = names_in(loading.registry.assigners);
  names.emplace_back(kRoundRobin);
  std::string name = keys::choice_among(tasks, "tasks.assigner", names);
  if (!strategy.empty() && strategy != name) {
    if (tasks.has("assigner")) {
      loading.warnings.push_back(
          fmt::format("tasks.assigner has no effect: the problem deals its tasks {}", strategy));
    }
    name = strategy;
    tasks.resolve_as("assigner", name);
  }
  rules.pool = static_cast<int>(
      tasks.integer("pool", default_pool, {default_pool > 0 ? 1.0 : 0.0, keys::range("tasks.pool").most}));
  if (name == kRoundRobin && rules.pool != default_pool)
    loading.warnings.emplace_back("tasks.pool has no effect where tasks are dealt round-robin");
  if (name == kRoundRobin) return {};
  auto assigner = loading.registry.assigners.at(name)(tasks);
  if (rules.pool > 0) return {std::move(assigner), "the assigner " + name};
  if (name != "nearest") {
    loading.warnings.emplace_back(
        "tasks.assigner has no effect: each robot draws its own random goals unless tasks.pool is set");
  }
  return {};
}

/// The shelf rule makes each trip for a robot, which keeps it unless the config names an assigner.
Owned<Assigner> read_order_assigner(const Options& tasks, const Loading& loading) {
  constexpr const char* kShelfRule = "shelf-rule";
  std::vector<std::string> names = names_in(loading.registry.assigners);
  names.emplace_back(kShelfRule);
  const std::string name = keys::choice_among(tasks, "tasks.assigner", names, kShelfRule);
  if (name == kShelfRule) return {};
  return {loading.registry.assigners.at(name)(tasks), "the assigner " + name};
}

Owned<StorageRule> read_storage(const TaskRules& rules, const Site& site, const Options& tasks,
                                const Loading& loading) {
  std::vector<std::string> names = names_in(loading.registry.storage_rules);
  names.emplace_back("fixed");
  const std::string name = keys::choice_among(tasks, "tasks.storage", names);
  if (name == "fixed") return {};
  if (rules.carries_shelves && site.floor.grid.cells_of(Terrain::storage).size() == rules.shelves.size())
    loading.warnings.push_back(
        fmt::format("tasks.storage has no effect: {} has no empty storage cell (_)", site.floor.name));
  return {loading.registry.storage_rules.at(name)(tasks), "the storage rule " + name};
}

const char* usual_kind(const Site& site, const Options& config) {
  const Options tasks = config.section("tasks");
  if (config.has("orders")) return "orders";
  if (site.problem || tasks.has("file")) return "file";
  if (!site.floor.inducts.empty() && !site.floor.ejects.empty()) return "sorting";
  return site.floor.shelves.empty() ? "random" : "shelves";
}

void warn_of_idle_shares(const TaskRules& rules, const Loading& loading) {
  const auto has_own_share = [](const Station& station) {
    return station.share != (station.replenishes ? 0 : 1);
  };
  if (!rules.carries_shelves && std::ranges::any_of(rules.stations, has_own_share))
    loading.warnings.emplace_back("the stations' shares have no effect, as no task takes a shelf there");
}

}  // namespace

bool has_orders(const Options& config) {
  const Json& kind = config.section("tasks").value("kind");
  return kind.is_string() ? lower_case(kind.get<std::string>()) == "orders" : config.has("orders");
}

bool carries_shelves(const Site& site, const Options& config) {
  const std::string kind = keys::choice(config.section("tasks"), "tasks.kind", usual_kind(site, config));
  return kind == "shelves" || kind == "orders";
}

TaskRules read_tasks(const Site& site, const Options& config, Scenario& scenario, Rules& deciders,
                     const Loading& loading) {
  const std::uint64_t seed = scenario.seed;
  const Options tasks = config.section("tasks");
  const std::string kind = keys::choice(tasks, "tasks.kind", usual_kind(site, config));
  if (kind != "orders" && !config.value("orders").is_null())
    loading.warnings.push_back(fmt::format("orders has no effect on tasks of the kind \"{}\"", kind));
  TaskRules rules;
  rules.shelves = site.floor.shelves;
  rules.carries_shelves = carries_shelves(site, config);
  GoalTimes times;
  times.attach = read_goal_time(tasks, "tasks.attach");
  rules.stations = read_stations(site.floor, config, read_goal_time(tasks, "tasks.serve"));
  for (Station& station : rules.stations)
    times.serve.push_back(station.serve = station.serve.at_pace(station.pace));
  times.detach = read_goal_time(tasks, "tasks.detach");
  times.visit = read_goal_time(tasks, "tasks.visit");

  const auto own_file = tasks.path("file");
  const Problem* problem = kind == "file" && !own_file && site.problem ? &*site.problem : nullptr;
  const bool repeat = keys::flag(tasks, "tasks.repeat", problem != nullptr && problem->repeats);
  const bool shuffle = keys::flag(tasks, "tasks.shuffle");
  if (kind != "file" && own_file)
    tasks.refuse("file", fmt::format("tasks of the kind \"{}\" use no file", kind));
  if (kind == "file" && !own_file && problem == nullptr)
    tasks.refuse("file", "tasks of the kind \"file\" need this key");
  const auto list = [&]() -> std::shared_ptr<TaskList> {
    if (kind == "sorting") return sorting_list(site, tasks, times, seed);
    if (kind == "file")
      return list_in_file(site, problem != nullptr ? problem->task_file : *own_file, repeat, shuffle, times,
                          scenario, loading);
    return std::make_shared<TaskList>(
        kind == "shelves" ? shelf_stream(site, rules, config, seed) : random_stream(site, seed), times, seed);
  };
  if (kind == "orders") {
    deciders.assigner = read_order_assigner(tasks, loading);
    scenario.order_setup = order_work(site, rules, deciders, config, times, scenario, loading);
  } else {
    rules.calendar = read_calendar(config, site.floor, rules, scenario, loading);
    rules.list = list();
    rules.is_endless = kind != "file" || repeat;
    // An assigner that picks among random goals would shorten the trips, and flatter the throughput.
    rules.pool_counts_assigned = problem != nullptr && problem->pool_per_robot > 0;
    // The League works it out in single precision, where 2.3 times 100 is 230 and not just below.
    const auto pool_per_robot = static_cast<float>(rules.pool_counts_assigned ? problem->pool_per_robot : 1);
    const int default_pool =
        kind == "random" || kind == "sorting"
            ? 0
            : std::max(1, static_cast<int>(pool_per_robot * static_cast<float>(site.starts.size())));
    deciders.assigner =
        read_assigner(rules, tasks, problem != nullptr ? problem->assigner : "", default_pool, loading);
  }
  warn_of_idle_shares(rules, loading);
  rules.has_assigner = static_cast<bool>(deciders.assigner);
  if (deciders.assigner)
    std::ranges::copy(deciders.assigner->input_files(), std::back_inserter(loading.input_files));
  deciders.storage = read_storage(rules, site, tasks, loading);
  rules.moves_shelves = static_cast<bool>(deciders.storage);
  rules.look_ahead = static_cast<int>(keys::integer(tasks, "tasks.look_ahead"));
  rules.station_queue = keys::number_unless_word(tasks, "tasks.station_queue");
  return rules;
}

}  // namespace kinofleet
