#include "kinofleet/sim/tasks/assigners.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/core.h>

namespace kinofleet {
namespace {

/// The Hungarian method, for no more rows than columns. Returns each column's row, or -1.
/// On a full matrix, a general min-cost flow would build and search millions of edges for the same answer.
template <typename Cost>
std::vector<int> match_rows(int rows, int columns, Cost cost) {
  const int root = columns;  // A spare column, from which each augmenting path starts.
  std::vector<int> row_of(columns + 1, -1);
  std::vector<Time> row_potential(rows);
  std::vector<Time> column_potential(columns + 1);
  for (int row = 0; row < rows; ++row) {
    std::vector<Time> slack(columns, kForever);
    std::vector<int> came_from(columns, root);
    std::vector<bool> reached(columns + 1);
    row_of[root] = row;
    int column = root;
    while (row_of[column] >= 0) {
      reached[column] = true;
      const int from = row_of[column];
      int closest = -1;
      for (int next = 0; next < columns; ++next) {
        if (reached[next]) continue;
        const Time reduced = cost(from, next) - row_potential[from] - column_potential[next];
        if (reduced < slack[next]) {
          slack[next] = reduced;
          came_from[next] = column;
        }
        if (closest < 0 || slack[next] < slack[closest]) closest = next;
      }
      const Time step = slack[closest];
      for (int each = 0; each <= columns; ++each) {
        if (reached[each]) {
          row_potential[row_of[each]] += step;
          column_potential[each] -= step;
        } else {
          slack[each] -= step;
        }
      }
      column = closest;
    }
    for (; column != root; column = came_from[column]) row_of[column] = row_of[came_from[column]];
  }
  row_of.pop_back();
  return row_of;
}

}  // namespace

std::optional<std::string> find_pairing_fault(std::size_t robot_count, std::size_t task_count,
                                              std::span<const Pairing> pairs) {
  std::vector<bool> robots(robot_count);
  std::vector<bool> tasks(task_count);
  for (const auto [robot, task] : pairs) {
    if (robot < 0 || robot >= std::ssize(robots) || task < 0 || task >= std::ssize(tasks)) {
      return fmt::format("[{}, {}] is not on offer: pairs are places in the lists of {} robots and {} tasks",
                         robot, task, robots.size(), tasks.size());
    }
    if (robots[robot] || tasks[task]) return fmt::format("[{}, {}] names a robot or task twice", robot, task);
    robots[robot] = tasks[task] = true;
  }
  return std::nullopt;
}

/// A robot and a task that are each other's nearest get paired whatever the others do. Going from a robot to
/// its nearest task, and on to that task's nearest robot, finds such pairs in quadratic time, even where all
/// robots want the same tasks.
std::vector<Pairing> NearestAssigner::assign(const Offer& offer) {
  const auto& times = offer.time_to_reach;
  std::vector<int> robots(offer.robots.size());
  std::vector<int> tasks(offer.tasks.size());
  std::iota(robots.begin(), robots.end(), 0);
  std::iota(tasks.begin(), tasks.end(), 0);
  std::vector<int> chain;  // Each robot is nearer than the one before it to the task which that one wants.
  std::vector<Pairing> pairs;
  while (!robots.empty() && !tasks.empty()) {
    if (chain.empty()) chain.push_back(robots.front());
    const auto task =
        std::ranges::min_element(tasks, {}, [&](int each) { return times[chain.back()][each]; });
    const auto robot = std::ranges::min_element(robots, {}, [&](int each) { return times[each][*task]; });
    if (*robot != chain.back()) {
      chain.push_back(*robot);
      continue;
    }
    pairs.push_back({*robot, *task});
    chain.pop_back();
    robots.erase(robot);
    tasks.erase(task);
  }
  std::ranges::sort(pairs, {},
                    [&](Pairing pair) { return std::pair(times[pair.robot][pair.task], pair.robot); });
  return pairs;
}

std::vector<Pairing> MatchingAssigner::assign(const Offer& offer) {
  const auto robots = static_cast<int>(offer.robots.size());
  const auto tasks = static_cast<int>(offer.tasks.size());
  const auto pairing = [&](int row, int column) {
    return robots <= tasks ? Pairing{row, column} : Pairing{column, row};
  };
  const std::vector<int> row_of =
      match_rows(std::min(robots, tasks), std::max(robots, tasks), [&](int row, int column) {
        const Pairing pair = pairing(row, column);
        return offer.time_to_reach[pair.robot][pair.task];
      });
  std::vector<Pairing> pairs;
  for (int column = 0; column < std::ssize(row_of); ++column) {
    if (row_of[column] >= 0) pairs.push_back(pairing(row_of[column], column));
  }
  return pairs;
}

std::vector<Pairing> GreedyAssigner::assign(const Offer& offer) {
  std::vector<Pairing> pairs(std::min(offer.robots.size(), offer.tasks.size()));
  for (int index = 0; index < std::ssize(pairs); ++index) pairs[index] = {index, index};
  return pairs;
}

}  // namespace kinofleet
