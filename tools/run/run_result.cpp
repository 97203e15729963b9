#include "kinofleet/tools/run/run_result.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "kinofleet/sim/record/trace_json.hpp"
#include "kinofleet/sim/simulation/free_flow.hpp"
#include "kinofleet/tools/run/battery_result.hpp"
#include "kinofleet/tools/run/calendar_result.hpp"
#include "kinofleet/tools/run/course.hpp"
#include "kinofleet/tools/run/distribution.hpp"
#include "kinofleet/tools/run/order_result.hpp"
#include "kinofleet/tools/run/output/release.hpp"
#include "kinofleet/tools/run/per_goal.hpp"
#include "kinofleet/tools/run/resources.hpp"

namespace kinofleet {
namespace {

Json time_split(const Metrics::Robot& robot, double unit) {
  return {{"driving", to_seconds(robot.driving) / unit}, {"turning", to_seconds(robot.turning) / unit},
          {"waiting", to_seconds(robot.waiting) / unit}, {"at_goals", to_seconds(robot.at_goals) / unit},
          {"halted", to_seconds(robot.halted) / unit},   {"charging", to_seconds(robot.charging) / unit}};
}

void add_robots(Json& result, const Metrics& metrics) {
  Json robots = Json::array();
  Time halted = 0;
  Time behind_halts = 0;
  Time longest_without_goal = 0;
  for (const Metrics::Robot& robot : metrics.robots) {
    robots.push_back(
        {{"goals", robot.goals}, {"longest_without_goal", to_seconds(robot.longest_without_goal)}});
    robots.back().update(time_split(robot, 1));
    robots.back()["waiting_behind_halts"] = to_seconds(robot.behind_halts);
    robots.back()["waiting_without_task"] = to_seconds(robot.idle);
    halted += robot.halted;
    behind_halts += robot.behind_halts;
    longest_without_goal = std::max(longest_without_goal, robot.longest_without_goal);
  }
  result["waiting_by_reason"] = Json::object();
  for (const auto& [why, waited] : metrics.waiting_by_reason)
    result["waiting_by_reason"][why] = to_seconds(waited);
  result["halts"] = metrics.halts;
  result["halted_seconds"] = to_seconds(halted);
  result["seconds_behind_halts"] = to_seconds(behind_halts);
  result["longest_without_goal"] = to_seconds(longest_without_goal);
  result["robots"] = robots;
}

void add_time_shares(Json& result, std::span<const Metrics::Robot> robots, double seconds) {
  const double robot_seconds = seconds * static_cast<double>(std::max<std::size_t>(1, robots.size()));
  Json shares = time_split({}, 1);
  double idle_seconds = 0;
  for (const Metrics::Robot& robot : robots) {
    idle_seconds += to_seconds(robot.idle);
    const Json own = time_split(robot, robot_seconds);
    for (const auto& part : own.items())
      shares[part.key()] = shares[part.key()].get<double>() + part.value().get<double>();
  }
  result["time_shares"] = shares;
  result["idle_share"] = idle_seconds / robot_seconds;
}

void add_kinds(Json& result, const Metrics& metrics, const Fleet& fleet) {
  const FleetTally& measured = metrics.measured();
  result["kinds"] = Json::array();
  for (std::size_t first = 0; const auto& [name, count, model] : fleet.kinds) {
    std::int64_t goals = 0;
    std::int64_t measured_goals = 0;
    for (std::size_t robot = first; robot < first + count; ++robot) {
      goals += metrics.robots[robot].goals;
      measured_goals += measured.robots[robot].goals;
      result["robots"][robot]["kind"] = name;
    }
    Json& kind = result["kinds"].emplace_back(
        Json{{"name", name},
             {"count", count},
             {"goals", goals},
             {"throughput", static_cast<double>(measured_goals) / measured.seconds()}});
    add_time_shares(kind, std::span(measured.robots).subspan(first, count), measured.seconds());
    first += count;
  }
}

/// An unfinished task counts at its age, so that leaving it open gains nothing. A young one would lower the
/// mean, and is left out.
std::vector<Time> times_from_release(const Metrics& metrics) {
  std::vector<Time> times = metrics.measured().task_times_from_release;
  const Time mean = std::reduce(times.begin(), times.end()) / std::max<Time>(1, std::ssize(times));
  std::ranges::copy_if(metrics.unfinished_task_ages, std::back_inserter(times),
                       [&](Time age) { return age > mean; });
  return times;
}

void add_free_flow(Json& result, const Scenario& scenario) {
  const auto goals = free_flow_goals(scenario);
  if (!goals) return;
  const std::int64_t early =
      scenario.warm_up > 0 ? free_flow_goals(scenario, scenario.warm_up).value_or(0) : 0;
  result["free_flow_goals"] = *goals;
  result["free_flow_throughput"] =
      static_cast<double>(*goals - early) / to_seconds(scenario.duration - scenario.warm_up);
}

void add_floor(Json& result, const Metrics& metrics, const Scenario& scenario) {
  const Grid& grid = scenario.world->grid();
  const double duration = metrics.measured().seconds();
  result["stations"] = Json::array();
  for (const Station& station : scenario.tasks.stations) {
    const auto& [served, busy, queueing] = metrics.measured().stations.at(station.cell);
    const double open =
        to_seconds(scenario.calendar().breaks_of(station.cell).open_time(metrics.measured().span()));
    result["stations"].push_back({{"at", cell_json(grid, station.cell)},
                                  {"name", station.name_on(grid)},
                                  {"share", station.share},
                                  {"served", metrics.stations.at(station.cell).served},
                                  {"open_seconds", open},
                                  {"utilisation", open > 0 ? to_seconds(busy) / open : 0},
                                  {"queue_cells", station.queue.size()},
                                  {"mean_queue", to_seconds(queueing) / duration}});
  }
  for (std::size_t shelf = 0; scenario.tasks.moves_shelves && shelf < metrics.shelves.size(); ++shelf)
    result["shelves"].push_back(cell_json(grid, metrics.shelves[shelf]));
  Json waiting = Json::array();
  for (Cell cell = 0; cell < grid.size(); ++cell) {
    if (const Time waited = metrics.waiting_by_cell[cell]; waited > 0) {
      waiting.push_back({grid.x(cell), grid.y(cell), to_seconds(waited)});
    }
  }
  result["waiting_by_cell"] = std::move(waiting);
  constexpr int kMostCellsWithFlow = 40'000;  // More could not be told apart on a map.
  const auto is_used = [](const std::array<int, 4>& ways) { return ways != std::array<int, 4>{}; };
  if (std::ranges::count_if(metrics.flow, is_used) > kMostCellsWithFlow) return;
  Json flow = Json::array();
  for (Cell cell = 0; cell < grid.size(); ++cell) {
    const auto& ways = metrics.flow[cell];
    if (is_used(ways))
      flow.emplace_back(std::array{grid.x(cell), grid.y(cell), ways[0], ways[1], ways[2], ways[3]});
  }
  result["flow_by_cell"] = std::move(flow);
}

void add_trouble(Json& result, const Metrics& metrics, const std::optional<WallClock>& clock) {
  result["failures"] = Json::array();
  for (const auto& [time, reason] : metrics.first_failures) {
    result["failures"].push_back({{"time", to_seconds(time)}, {"reason", reason}});
  }
  if (metrics.failed_episodes > 0) {
    result["warnings"].push_back(fmt::format("{} of {} episodes failed; the first, at {}: {}",
                                             metrics.failed_episodes, metrics.episode_seconds.size(),
                                             name_of_time(clock, metrics.first_failures[0].time),
                                             metrics.first_failures[0].reason));
  }
  if (const auto& [count, time, reason] = metrics.assigner_failures; count > 0) {
    result["failures"].push_back({{"time", to_seconds(time)}, {"reason", reason}});
    result["warnings"].push_back(fmt::format("the assigner failed {} times; the first, at {}: {}", count,
                                             name_of_time(clock, time), reason));
  }
  if (metrics.tasks_abandoned > 0) {
    result["warnings"].push_back(fmt::format("{} tasks were given up because of robots that are out for good",
                                             metrics.tasks_abandoned));
  }
}

/// A warning names no more robots than this.
constexpr std::size_t kMostRobotsNamed = 8;

std::string robot_since(int robot, Cell cell, Time time, const Scenario& scenario) {
  return fmt::format("robot {} at {} from {}", robot, scenario.world->grid().name(cell),
                     name_of_time(scenario.clock, time));
}

/// Says that the `named` robots did `what`, if there are any.
void warn_of_robots(Json& result, const Metrics& metrics, const char* what,
                    std::span<const std::string> named) {
  if (named.empty()) return;
  result["warnings"].push_back(
      fmt::format("{} of {} robots {}: {}{}", named.size(), metrics.robots.size(), what,
                  fmt::join(named.first(std::min(named.size(), kMostRobotsNamed)), ", "),
                  named.size() > kMostRobotsNamed ? ", ..." : ""));
}

void add_cut_off_robots(Json& result, const Metrics& metrics, const Scenario& scenario) {
  const Grid& grid = scenario.world->grid();
  result["cut_off_robots"] = Json::array();
  std::vector<std::string> named;
  for (const auto& [robot, time, cell] : metrics.cut_off) {
    result["cut_off_robots"].push_back(
        {{"robot", robot}, {"time", to_seconds(time)}, {"at", cell_json(grid, cell)}});
    named.push_back(robot_since(robot, cell, time, scenario));
  }
  warn_of_robots(result, metrics, "stopped working, as robots that are out for good cut them off", named);
}

std::string describe_impasse(const Stall& stall, const Grid& grid) {
  const auto& [goal, in_the_way, is_proven] = *stall.impasse;
  std::string text =
      fmt::format("robot {} at {} cannot get to {}", stall.robot, grid.name(stall.cell), grid.name(goal));
  if (!in_the_way.empty())
    text += fmt::format(" past robot{} {}", in_the_way.size() > 1 ? "s" : "", fmt::join(in_the_way, ", "));
  return text + (is_proven ? ": no way exists" : ": no way was found, though there may be one");
}

void add_stalls(Json& result, const Metrics& metrics, const Scenario& scenario) {
  const Grid& grid = scenario.world->grid();
  result["stalled_robots"] = Json::array();
  std::vector<std::string> named;
  std::vector<std::string> impasses;
  for (const Stall& stall : metrics.stalls) {
    Json& entry = result["stalled_robots"].emplace_back(Json{{"robot", stall.robot},
                                                             {"at", cell_json(grid, stall.cell)},
                                                             {"since", to_seconds(stall.since)},
                                                             {"recovered", stall.recovered}});
    if (stall.impasse) {
      entry["goal"] = cell_json(grid, stall.impasse->goal);
      entry["in_the_way"] = stall.impasse->in_the_way;
      entry["way"] = stall.impasse->is_proven ? "none exists" : "none found";
      if (impasses.size() < kMostRobotsNamed) impasses.push_back(describe_impasse(stall, grid));
    }
    named.push_back(robot_since(stall.robot, stall.cell, stall.since, scenario) +
                    (stall.recovered ? " for a time" : ""));
  }
  warn_of_robots(result, metrics, "stopped making progress", named);
  for (const std::string& impasse : impasses) result["warnings"].push_back(impasse);
}

}  // namespace

Json run_result(const LoadedConfig& config, const Planner& planner, const Metrics& metrics,
                const Stopwatch& since_start) {
  const World& world = *config.scenario.world;
  const FleetTally& measured = metrics.measured();
  Json result = {{"version", 1},
                 {"release", release_number()},
                 {"commit", release_commit()},
                 {"duration", to_seconds(config.scenario.duration)},
                 {"goals", metrics.goals},
                 {"throughput", static_cast<double>(measured.goals) / measured.seconds()}};
  if (const auto& clock = config.scenario.clock)
    result["clock"] = {{"start", clock->stamp(0)}, {"end", clock->stamp(config.scenario.duration)}};
  if (metrics.tasks_handed_on == 0) add_free_flow(result, config.scenario);
  result["tasks_completed"] = metrics.task_times.size();
  result["tasks_abandoned"] = metrics.tasks_abandoned;
  if (!metrics.orders && !config.scenario.tasks.is_endless)
    result["ran_out_of_tasks"] = metrics.has_run_out_of_work;
  result["tasks_per_hour"] = static_cast<double>(measured.task_times.size()) * 3600 / measured.seconds();
  result["task_seconds"] = distribution_of_times(measured.task_times);
  result["task_seconds_from_release"] = distribution_of_times(times_from_release(metrics));
  result["last_quarter_ratio"] = measured.last_quarter_ratio();
  result["episodes"] = metrics.episode_seconds.size();
  result["skipped_episodes"] = metrics.skipped_episodes;
  result["failed_episodes"] = metrics.failed_episodes;
  result["failed_assignments"] = metrics.assigner_failures.count;
  result["partial_episodes"] = metrics.partial_episodes;
  result["rescues"] = metrics.rescues;
  result["execution"] = {{"mode", config.scenario.execution == Execution::timed ? "timed" : "graph"}};
  result["repeatable"] = !config.scenario.measures_latency;
  result["warnings"] = config.warnings;
  add_trouble(result, metrics, config.scenario.clock);
  add_cut_off_robots(result, metrics, config.scenario);
  add_stalls(result, metrics, config.scenario);
  result["floor"] = config.floor;
  if (config.bill.has_prices()) {
    result["cost"] = config.bill.cost();
    result["bill"] = config.bill.json();
  }
  result["config"] = config.resolved;
  add_resources(result, config, planner, world, since_start.seconds(), metrics.search_seconds);
  result["timing"]["assigner_seconds"] = metrics.assigner_seconds;
  std::vector<double> calls = metrics.episode_seconds;
  if (metrics.skipped_episodes > 0) std::erase(calls, 0.0);
  result["timing"]["episode_seconds"] = distribution(std::move(calls));
  constexpr std::size_t kMostEpisodesListed = 600'000;  // Five weeks. More would make the result unreadable.
  result["timing"]["seconds_by_episode"] =
      metrics.episode_seconds.size() <= kMostEpisodesListed ? Json(metrics.episode_seconds) : Json();

  add_time_shares(result, measured.robots, measured.seconds());
  result["per_goal"] = per_goal_json(measured, static_cast<double>(measured.goals),
                                     measured.seconds() * static_cast<double>(measured.robots.size()));
  add_robots(result, metrics);
  add_kinds(result, metrics, world.fleet());
  add_floor(result, metrics, config.scenario);
  add_calendar(result, metrics, config.scenario);
  add_battery(result, metrics, config.scenario);
  add_orders(result, metrics, config.scenario);
  add_course(result, metrics, config.scenario);
  return result;
}

}  // namespace kinofleet
