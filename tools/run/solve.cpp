#include "kinofleet/tools/run/solve.hpp"

#include <numeric>

#include <fmt/core.h>

#include "kinofleet/sim/record/trace_writer.hpp"
#include "kinofleet/tools/run/output/answers.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/run/output/json_text.hpp"
#include "kinofleet/tools/run/output/release.hpp"
#include "kinofleet/tools/run/per_goal.hpp"
#include "kinofleet/tools/run/resources.hpp"
#include "kinofleet/tools/run/trace_file.hpp"

namespace kinofleet {

namespace {

std::optional<std::string> advice_for(const LoadedInstance& loaded, const Solution& solution) {
  const bool has_coordinator = loaded.planner_name == "mass" || loaded.planner_name == "sipp-ip";
  if (has_coordinator && solution.lower_bound) {
    const bool used_pbs = loaded.resolved["planner"]["coordinator"] == "pbs";
    return fmt::format("planner.name=mass-lns, which is complete; or {}a longer time limit, or fewer robots",
                       used_pbs ? "planner.coordinator=pp, " : "");
  }
  if (solution.failure == OutOfTime().what()) return "a longer time limit, or fewer robots";
  return std::nullopt;
}

void for_each_action(const Instance& instance, const Solution& solution, const auto& visit) {
  for (int robot = 0; robot < std::ssize(solution.plans); ++robot) {
    Standing standing = instance.world->standing(robot, instance.starts[robot]);
    for (const Action& action : solution.plans[robot]) {
      visit(robot, standing, action);
      standing = standing.after(action);
    }
  }
}

/// Each robot has one goal, and counts until it is there.
Json per_goal_of(const Instance& instance, const Solution& solution, Time sum_of_arrivals) {
  const Calendar none;
  FleetTally tally(*instance.world, none, solution.plans.size(), {0, std::ranges::max(solution.arrivals)});
  for_each_action(instance, solution, std::bind_front(&FleetTally::add_action, &tally));
  return per_goal_json(tally, static_cast<double>(solution.plans.size()), to_seconds(sum_of_arrivals));
}

}  // namespace

Json solve_into(OutputFolder* folder, const LoadedInstance& loaded, bool with_trace) {
  if (folder != nullptr) make_way_for_run(*folder);
  const Stopwatch stopwatch;
  const Instance& instance = loaded.instance;
  const Solution solution = solve(instance, *loaded.planner);
  Json result = {{"version", 1},
                 {"release", release_number()},
                 {"commit", release_commit()},
                 {"solved", !solution.failure},
                 {"sum_of_arrival_times", nullptr},
                 {"lower_bound", nullptr},
                 {"relative_cost", nullptr},
                 {"makespan", nullptr},
                 {"per_goal", nullptr}};
  if (solution.lower_bound) result["lower_bound"] = to_seconds(*solution.lower_bound);
  if (solution.failure) {
    result["failure"] = *solution.failure;
    if (const auto advice = advice_for(loaded, solution)) result["advice"] = *advice;
  } else {
    const Time sum = std::reduce(solution.arrivals.begin(), solution.arrivals.end());
    result["sum_of_arrival_times"] = to_seconds(sum);
    result["relative_cost"] =
        solution.lower_bound > 0 ? to_seconds(sum) / to_seconds(*solution.lower_bound) : 1;
    result["makespan"] = to_seconds(std::ranges::max(solution.arrivals));
    result["per_goal"] = per_goal_of(instance, solution, sum);
    for (const Time arrival : solution.arrivals) result["arrival_times"].push_back(to_seconds(arrival));
  }
  if (folder != nullptr && with_trace && !solution.failure) {
    TraceFile file(folder->draft(kTraceFile));
    TraceWriter trace(file.stream(), *instance.world, instance.starts, {}, loaded.planner_name);
    for_each_action(instance, solution, [&](int robot, const Standing& before, const Action& action) {
      trace.write(robot, before, action);
    });
    trace.finish(std::ranges::max(solution.arrivals), 0);
    file.flush();
  }
  result["warnings"] = loaded.warnings;
  result["config"] = loaded.resolved;
  add_resources(result, loaded, *loaded.planner, *instance.world, stopwatch.seconds(),
                solution.search_seconds);
  if (folder != nullptr) folder->write(kResultFile, readable_json(result));
  return result;
}

std::string solve_summary(const Json& result) {
  const auto number = [&](const char* pointer) { return result.value(Json::json_pointer(pointer), 0.0); };
  std::string text =
      fmt::format("{}, {:.0f} robots: ", result["config"]["planner"]["name"].get<std::string>(),
                  number("/config/agents"));
  if (result["solved"] == true) {
    text += fmt::format(
        "solved\n  arrivals    {:.1f} s in sum, {:.3f} times the lower bound; the last at {:.1f} s\n",
        number("/sum_of_arrival_times"), number("/relative_cost"), number("/makespan"));
  } else {
    text += fmt::format("not solved: {}\n", result["failure"].get<std::string>());
    if (result.contains("advice"))
      text += fmt::format("  try         {}\n", result["advice"].get<std::string>());
  }
  return text + fmt::format(
                    "  time        {:.3f} s: tables {:.3f}, coordinator {:.3f}, robot search {:.3f}, speed "
                    "solver {:.3f}\n",
                    number("/timing/wall_seconds"), number("/timing/heuristic_seconds"),
                    number("/timing/coordinator_seconds"), number("/timing/robot_search_seconds"),
                    number("/timing/speed_solver_seconds"));
}

}  // namespace kinofleet
