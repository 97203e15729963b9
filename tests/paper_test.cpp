// The planners as published, and the range of ways to drive a dependency graph.

#include "kinofleet/planners/paper/printed_ssipp.hpp"
#include "kinofleet/planners/speed/bas.hpp"
#include "support/brute_force.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

constexpr const char* kPaperFloor = "RRRR.......\n...........\n.SSS.SSS..P\n.SSS.SSS...\n..........P\n";

int moves_after_moves(const Plan& plan) {
  int count = 0;
  for (std::size_t index = 1; index < plan.size(); ++index)
    count +=
        static_cast<int>(plan[index].kind == ActionKind::move && plan[index - 1].kind == ActionKind::move);
  return count;
}

TEST_CASE("the printed SSIPP never moves twice in a row, and is optimal without a window once it may") {
  const bool partial_expansion = GENERATE(true, false);
  PrintedSsipp printed(std::make_unique<BinaryAccelerationSolver>(), {}, partial_expansion, false);
  PrintedSsipp chained(std::make_unique<BinaryAccelerationSolver>(), {}, partial_expansion, true);
  int worse = 0;
  for (int seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    const SearchCase problem(seed);
    const Route plain = problem.solve(printed).value_or(Route{{}, kForever});
    if (plain.cost < kForever) problem.require_valid(plain);
    CHECK(moves_after_moves(plain.plan) == 0);
    if (problem.episode.horizon < kForever) continue;
    const Time least = brute_force_cost(problem);
    REQUIRE(problem.solve(chained).value_or(Route{{}, kForever}).cost == least);
    worse += static_cast<int>(plain.cost > least);
  }
  CHECK(worse >= 3);
}

TEST_CASE("the paper's variant turns every departure off, and each can be turned on again") {
  const Sandbox sandbox;
  const std::string name = GENERATE("planner.name=mass", "planner.name=pp-adg");
  LoadedConfig paper = sandbox.load(kPaperFloor, {name, "planner.variant=paper", "duration=200"});
  for (const char* key : {"rescue", "keep_clear"}) CHECK(paper.resolved["planner"][key] == false);
  CHECK(paper.resolved["planner"]["coordinator"] == "pp-restarts");
  const Finished published = run_checked(paper);
  CHECK(published.metrics.task_times.size() >= 8);

  const std::string ours = run_checked(sandbox.load(kPaperFloor, {name, "duration=200"})).trace;
  CHECK(published.trace != ours);
  CHECK(run_checked(
            sandbox.load(kPaperFloor, {R"(planner={"variant": "paper", "coordinator": "pp", "hold": 0.75,
      "urgency": true, "keep_clear": true, "rescue": true, "search": "ours",
      "turn_aware": true})",
                                       name, "duration=200"}))
            .trace == ours);
}

TEST_CASE("the paper's PP fails as a whole, where ours moves the other robots on") {
  // In the top lane two robots must pass each other, which cannot be done.
  const auto run = [](const std::string& variant) {
    return run_checked(Sandbox().load_with_tasks(
                           "RR...\n@@@@.\nR....\n", {"4", "0", "12"},
                           {"planner.variant=" + variant, "planner.orderings=1", "duration=100"}))
        .metrics;
  };
  CHECK(run("paper").failed_episodes > 0);
  CHECK(run("ours").failed_episodes == 0);
}

TEST_CASE("the paper's PP restarts until its steps are spent, unless the config counts orderings") {
  const Sandbox sandbox;
  const auto load = [&](const std::string& setting) {
    return sandbox.load("RRRRRR..\nRRRR....\n........\n", {"planner.variant=paper", "duration=100", setting});
  };
  LoadedConfig usual = load("planner.successes=1");
  CHECK(usual.resolved["planner"]["step_budget"] == 20'000'000);
  CHECK(load("planner.period=2").resolved["planner"]["step_budget"] == 8'000'000);
  CHECK(load("planner.name=pp-adg").resolved["planner"]["step_budget"] == 80'000'000);
  CHECK(run_checked(usual).metrics.failed_episodes == 0);

  LoadedConfig counted = load("planner.orderings=1");
  CHECK_FALSE(counted.resolved["planner"].contains("step_budget"));
  const Finished one_ordering = run_checked(counted);
  CHECK(one_ordering.metrics.failed_episodes >= 5);
  CHECK(run_checked(load("planner.step_budget=1")).trace == one_ordering.trace);
}

TEST_CASE("no run is longer than merge_steps") {
  const int most = GENERATE(1, 2, 7);
  const auto actions = run_checked(Sandbox().load_with_tasks("R" + std::string(14, '.'), {"14"},
                                                             {"planner.name=pp-adg",
                                                              "planner.merge_steps=" + std::to_string(most)}))
                           .actions();
  REQUIRE(std::ssize(actions) > 14 / most);
  for (int run = 0; run < 14 / most; ++run) CHECK(actions[run].to == Point{(run + 1) * most, 0});
  CHECK(actions[14 / most - 1].end == Approx(14.0 / most * 2 * std::sqrt(2.0 * most)).margin(1e-3));
}

TEST_CASE("robots that wait for the cut are all at rest once in each period") {
  const auto actions = run_checked(Sandbox().load_with_tasks(
                                       "R" + std::string(40, '.') + "\n" + std::string(40, '.') + "R",
                                       {"40", "41"}, {"planner.name=pp-adg", "planner.wait_for_cut=true"}))
                           .actions();
  const auto is_anyone_moving = [&](double time) {
    return std::ranges::any_of(actions, [&](const TraceAction& move) {
      return move.profile && move.start < time && time < move.end &&
             move.profile->speed(time - move.start) > 0.01;
    });
  };
  for (int cut = 5; cut <= 30; cut += 5) {
    int moments_at_rest = 0;
    for (int hundredths = 0; hundredths < 500; ++hundredths)
      moments_at_rest += is_anyone_moving(cut + hundredths / 100.0) ? 0 : 1;
    CHECK(moments_at_rest > 0);
    CHECK(moments_at_rest < 100);
  }
}

TEST_CASE("a planner with timed plans has no use for the keys of the dependency graph") {
  CHECK(Sandbox().load(kPaperFloor, {"planner.merge_steps=1"}).warnings ==
        std::vector<std::string>{"planner.merge_steps has no effect on mass with these settings"});
}

}  // namespace
}  // namespace kinofleet
