#include "kinofleet/sim/tasks/assigners.hpp"

#include <algorithm>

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

std::optional<std::string> find_pairing_fault(const Offer& offer, std::span<const Pairing> pairs) {
  std::vector<bool> robots(offer.robots.size());
  std::vector<bool> tasks(offer.tasks.size());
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

std::vector<Pairing> NearestAssigner::assign(const Offer& offer) {
  const auto time = [&](Pairing pair) { return offer.time_to_reach[pair.robot][pair.task]; };
  std::vector<bool> taken(offer.tasks.size());
  const auto nearest_task = [&](int robot) {
    Pairing best{robot, -1};
    for (int task = 0; task < std::ssize(taken); ++task) {
      if (!taken[task] && (best.task < 0 || time({robot, task}) < time(best))) best.task = task;
    }
    return best;
  };
  std::vector<Pairing> wishes;
  wishes.reserve(offer.robots.size());
  for (int robot = 0; robot < std::ssize(offer.robots); ++robot) wishes.push_back(nearest_task(robot));

  std::vector<Pairing> pairs;
  while (!wishes.empty() && pairs.size() < taken.size()) {
    const auto closest = std::ranges::min_element(wishes, {}, time);
    if (taken[closest->task]) {
      *closest = nearest_task(closest->robot);
    } else {
      taken[closest->task] = true;
      pairs.push_back(*closest);
      wishes.erase(closest);
    }
  }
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
