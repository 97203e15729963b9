#include <numeric>

#include "kinofleet/sim/dispatch/admission.hpp"
#include "kinofleet/sim/model/random.hpp"
#include "kinofleet/sim/tasks/assigners.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

Offer offer_of(const std::vector<std::vector<Time>>& times) {
  return {std::vector<int>(times.size()), std::vector<const Task*>(times[0].size()), times};
}

/// Up to `most` robots and as many tasks, whole seconds apart, below `time_limit`. A low limit gives many
/// ties.
Offer random_offer(int seed, int most, int time_limit) {
  Random random(seed, Stream::tasks);
  const int robots = 1 + random.below(most);
  const int tasks = 1 + random.below(most);
  std::vector times(robots, std::vector<Time>(tasks));
  for (auto& row : times) std::ranges::generate(row, [&] { return random.below(time_limit); });
  return offer_of(times);
}

Time total_time(const Offer& offer, const std::vector<Pairing>& pairs) {
  Time total = 0;
  for (const auto [robot, task] : pairs) total += offer.time_to_reach[robot][task];
  return total;
}

TEST_CASE("nearest takes the closest pair first, where matching looks at the total") {
  const Offer offer = offer_of({{2, 10}, {1, 2}});
  CHECK(total_time(offer, NearestAssigner().assign(offer)) == 11);
  CHECK(total_time(offer, MatchingAssigner().assign(offer)) == 4);
}

TEST_CASE("nearest pairs as sorting all pairs does, ties included") {
  for (int seed = 0; seed < 300; ++seed) {
    const Offer offer = random_offer(seed, 12, 2 + seed);
    std::vector<std::tuple<Time, int, int>> all;
    for (int robot = 0; robot < std::ssize(offer.robots); ++robot) {
      for (int task = 0; task < std::ssize(offer.tasks); ++task)
        all.emplace_back(offer.time_to_reach[robot][task], robot, task);
    }
    std::ranges::sort(all);
    std::vector<std::pair<int, int>> expected;
    for (const auto& [time, robot, task] : all) {
      const std::pair next(robot, task);
      const auto clashes = [&](auto pair) { return pair.first == next.first || pair.second == next.second; };
      if (std::ranges::none_of(expected, clashes)) expected.push_back(next);
    }
    std::vector<std::pair<int, int>> found;
    for (const auto [robot, task] : NearestAssigner().assign(offer)) found.emplace_back(robot, task);
    CAPTURE(seed);
    CHECK(found == expected);
  }
}

TEST_CASE("matching equals the best of all permutations") {
  for (int seed = 0; seed < 100; ++seed) {
    const Offer offer = random_offer(seed, 5, 20);
    const auto robots = static_cast<int>(offer.robots.size());
    const auto tasks = static_cast<int>(offer.tasks.size());
    std::vector<int> order(std::max(robots, tasks));
    std::iota(order.begin(), order.end(), 0);
    Time best = kForever;
    do {
      Time total = 0;
      for (int robot = 0; robot < robots; ++robot)
        total += order[robot] < tasks ? offer.time_to_reach[robot][order[robot]] : 0;
      best = std::min(best, total);
    } while (std::ranges::next_permutation(order).found);
    const auto pairs = MatchingAssigner().assign(offer);
    CHECK(std::ssize(pairs) == std::min(robots, tasks));
    CHECK(total_time(offer, pairs) == best);
  }
}

TEST_CASE("a station admits by expected waiting time") {
  Admission station({.longest_wait = 20});
  for (int robot = 0; robot < 3; ++robot) CHECK(station.admit({100, 10}));
  CHECK_FALSE(station.admit({105, 10}));  // It would wait 25.
  CHECK_FALSE(station.admit({95, 10}));   // It would make the third wait 25.
  CHECK(station.admit({90, 10}));
  CHECK(station.admit({110, 10}));
}

TEST_CASE("robots that are not admitted wait under their shelves") {
  const Sandbox sandbox;
  LoadedConfig config = sandbox.load("RRRRRRRR.\n.........\n.SSSSSSS.\n.SSSSSSS.\n.........\n....P....\n",
                                     {"tasks.serve=60", "tasks.station_queue=0", "duration=600"});
  const Metrics metrics = run_checked(config).metrics;
  Time under_shelves = 0;
  for (const Cell shelf : config.scenario.tasks.shelves) under_shelves += metrics.waiting_by_cell[shelf];
  CHECK(under_shelves > std::reduce(metrics.waiting_by_cell.begin(), metrics.waiting_by_cell.end()) * 8 / 10);
  CHECK(metrics.stations.begin()->second.served >= 7);
}

TEST_CASE("one shelf among many robots has one owner at a time") {
  const Sandbox sandbox;
  const std::string assigner = GENERATE("nearest", "round-robin", "matching");
  const Finished run = run_checked(
      sandbox.load("R.R.R\n.....\n.S..P\n.....\n", {"tasks.assigner=" + assigner, "duration=300"}));
  CHECK(run.metrics.task_times.size() >= 8);
}

TEST_CASE("starts and tasks follow the seed, whatever the planner's settings") {
  const Sandbox sandbox;
  const auto drawn = [&](const std::string& setting) {
    const LoadedConfig config = sandbox.load("......\n......\n......\n", {"robots.count=3", setting});
    std::vector<Cell> cells;
    cells.reserve(12);
    for (const Pose start : config.scenario.starts) cells.push_back(start.cell);
    for (int n = 0; n < 9; ++n)
      cells.push_back(
          config.scenario.tasks.list->trip(static_cast<TaskId>(n)).value_or(Trip{}).goals.at(0).cell);
    return cells;
  };
  CHECK(drawn("planner.orderings=9") == drawn("seed=0"));
  CHECK(drawn("seed=1") != drawn("seed=0"));
}

TEST_CASE("a look-ahead of 1 hides the next goal until the last is done") {
  const Sandbox sandbox;
  const auto second_visit = [&](const std::string& setting) {
    return run_checked(sandbox.load_with_tasks("R.\n", {"0", "0"}, {setting})).actions().at(1).start;
  };
  CHECK(second_visit("tasks.look_ahead=2") == 1);
  CHECK(second_visit("tasks.look_ahead=1") == 5);
}

}  // namespace
}  // namespace kinofleet
