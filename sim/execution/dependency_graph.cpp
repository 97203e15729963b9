#include "kinofleet/sim/execution/dependency_graph.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <tuple>

#include <fmt/core.h>

#include "kinofleet/sim/model/by_cell.hpp"

namespace kinofleet {
namespace {

constexpr int kNoStep = -1;

struct Visit {
  Cell cell;
  int rank;  ///< 0 for the robot that is there now, 1 for settled steps, 2 for the others.
  Time planned;
  int robot;
  int entering = kNoStep;
  int leaving = kNoStep;

  [[nodiscard]] auto order() const { return std::tie(rank, planned, robot); }
};

std::vector<Visit> sorted_visits(const Grid& grid, std::span<StepList> lists) {
  std::vector<Visit> visits;
  std::size_t most = lists.size();
  for (const StepList& list : lists) most += list.steps.size();
  visits.reserve(most);
  for (int robot = 0; robot < std::ssize(lists); ++robot) {
    visits.push_back({lists[robot].from, 0, 0, robot});
    for (int index = 0; index < std::ssize(lists[robot].steps); ++index) {
      Step& step = lists[robot].steps[index];
      step.after_robot = step.frees_robot = -1;
      if (step.kind != ActionKind::move) continue;
      visits.back().leaving = index;
      visits.push_back({step.to.cell, step.settled ? 1 : 2, step.planned, robot, index});
    }
  }
  keep_shared_cells(grid, visits);
  return sorted_by_cell(grid, visits, [](const Visit& a, const Visit& b) { return a.order() < b.order(); });
}

/// The shortest kind of cycle: two robots that each wait for the other to leave.
std::optional<std::string> find_swap(const Grid& grid, std::span<const StepList> lists) {
  for (int robot = 0; robot < std::ssize(lists); ++robot) {
    for (int index = 0; index < std::ssize(lists[robot].steps); ++index) {
      const Step& step = lists[robot].steps[index];
      if (step.after_robot < 0) continue;
      const Step& other = lists[step.after_robot].steps[step.after_step];
      if (other.after_robot == robot && other.after_step == index)
        return fmt::format("robots {} and {} would swap places between {} and {}", robot, step.after_robot,
                           grid.name(other.to.cell), grid.name(step.to.cell));
    }
  }
  return std::nullopt;
}

/// Takes every step as soon as it is released. Steps that are then left over wait in a circle.
std::optional<std::string> find_cycle(const Grid& grid, std::span<const StepList> lists) {
  std::vector<int> taken(lists.size());  // By robot.
  std::vector<int> awake(lists.size());
  std::iota(awake.begin(), awake.end(), 0);
  while (!awake.empty()) {
    const int robot = awake.back();
    awake.pop_back();
    for (const Step& step : std::span(lists[robot].steps).subspan(taken[robot])) {
      if (step.after_robot >= 0 && taken[step.after_robot] <= step.after_step) break;
      ++taken[robot];
      if (step.frees_robot >= 0) awake.push_back(step.frees_robot);
    }
  }
  int robot = 0;
  while (robot < std::ssize(lists) && taken[robot] == std::ssize(lists[robot].steps)) ++robot;
  if (robot == std::ssize(lists)) return std::nullopt;
  if (auto swap = find_swap(grid, lists)) return swap;
  // That robot may only be waiting behind the circle.
  for (std::size_t hops = 0; hops < lists.size(); ++hops)
    robot = lists[robot].steps[taken[robot]].after_robot;
  return fmt::format("robot {} and others would wait for each other in a circle at {}", robot,
                     grid.name(lists[robot].steps[taken[robot]].to.cell));
}

}  // namespace

int StepList::rescue_steps() const {
  return static_cast<int>(steps.rend() -
                          std::find_if(steps.rbegin(), steps.rend(), std::mem_fn(&Step::in_rescue)));
}

void extend_rescues_to_predecessors(std::span<StepList> lists) {
  std::vector<std::pair<int, int>> wanted;  // A robot, and how many of its steps.
  wanted.reserve(lists.size());
  for (int robot = 0; robot < std::ssize(lists); ++robot)
    wanted.emplace_back(robot, lists[robot].rescue_steps());
  std::vector<int> marked(lists.size());
  while (!wanted.empty()) {
    const auto [robot, count] = wanted.back();
    wanted.pop_back();
    for (; marked[robot] < count; ++marked[robot]) {
      Step& step = lists[robot].steps[marked[robot]];
      step.in_rescue = true;
      if (step.after_robot >= 0) wanted.emplace_back(step.after_robot, step.after_step + 1);
    }
  }
}

std::optional<std::string> link_steps(const Grid& grid, std::span<StepList> lists) {
  const std::vector<Visit> visits = sorted_visits(grid, lists);
  for (std::size_t index = 1; index < visits.size(); ++index) {
    const Visit& first = visits[index - 1];
    const Visit& second = visits[index];
    if (first.cell != second.cell || first.robot == second.robot) continue;
    if (first.leaving == kNoStep || (first.rank == second.rank && first.planned == second.planned)) {
      return fmt::format("robots {} and {} would collide in {}", first.robot, second.robot,
                         grid.name(first.cell));
    }
    Step& entering = lists[second.robot].steps[second.entering];
    entering.after_robot = first.robot;
    entering.after_step = first.leaving;
    lists[first.robot].steps[first.leaving].frees_robot = second.robot;
  }
  return find_cycle(grid, lists);
}

}  // namespace kinofleet
