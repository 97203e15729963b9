// The public Simulation, and the time that the clock leaves out.

#include <thread>

#include <fmt/format.h>

#include "kinofleet/tools/run/simulation.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

using Settings = std::vector<std::string>;

Json without_timing(Json result) {
  result.erase("timing");
  return result;
}

TEST_CASE_METHOD(Sandbox, "running in steps of any length, and looking, gives what the command line gives") {
  const Settings extra = GENERATE(Settings{"planner.name=pibt-adg"}, Settings{"planner.name=mass-lns"},
                                  Settings{"execution.delays.rate=0.02", "execution.planning_latency=1.5"},
                                  Settings{"battery.capacity=12"});
  const std::string example = extra[0] == "planner.name=mass-lns" ? "sparse" : "fulfilment";
  Settings settings = {"duration=240", "robots.count=8"};
  settings.insert(settings.end(), extra.begin(), extra.end());
  CAPTURE(settings);
  const Json at_once = run_case(example, settings).result;

  Simulation simulation(source_path("configs/" + example + ".json"), settings);
  simulation.write_into(path("stepped"));
  for (Random random(1, Stream::tasks); !simulation.done();) {
    const double step = std::array{0.0, 0.125, 5.0, random.between(0, 9)}[random.below(4)];
    simulation.run_until(random.below(4) == 0 ? std::ceil(simulation.time()) : simulation.time() + step);
    CHECK(simulation.robots().size() + simulation.stations().size() > 8);
    CHECK(simulation.orders().has_value() == (example == "fulfilment"));
  }
  CHECK(without_timing(simulation.finish()) == without_timing(at_once));
  CHECK(without_timing(json("stepped/result.json")) == without_timing(at_once));
  CHECK(read("stepped/trace.jsonl") == read("out/trace.jsonl"));
  CHECK(simulation.goals() == at_once["goals"]);
  if (simulation.orders()) CHECK(simulation.orders()->units == at_once["orders"]["units"]);
}

TEST_CASE_METHOD(Sandbox, "a simulation shows where a robot is in a move, and what it has left") {
  write("f.layout", "R........\n");
  write("tasks.csv", "x,y\n8,0\n");
  const std::string mode = GENERATE("timed", "graph");
  Simulation simulation =
      Simulation::from_json({{"map", path("f.layout")},
                             {"duration", 20},
                             {"tasks", {{"file", path("tasks.csv")}}},
                             {"battery", {{"capacity", 10}, {"driving", 360}, {"standing", 0}}},
                             {"execution", {{"mode", mode}}}});
  // It speeds up for 4 s over 4 m, and brakes likewise.
  for (const auto& [time, x] : {std::pair(2.0, 1.0), std::pair(4.0, 4.0), std::pair(6.0, 7.0)}) {
    simulation.run_until(time);
    const Simulation::Robot robot = simulation.robots()[0];
    CHECK(robot.x == Approx(x));
    CHECK(robot.y == 0);
    CHECK(robot.action == ActionKind::move);
    CHECK(robot.charge == Approx(10 - time / 10));
  }
  simulation.run_until(1);
  CHECK(simulation.time() == 6);
  simulation.run_until(8.5);
  CHECK(simulation.robots()[0].action == ActionKind::visit);
  CHECK(simulation.goals() == 0);
  CHECK_THROWS_AS(simulation.run_until(std::nan("")), InputError);
  CHECK_THROWS_WITH(simulation.write_into(path("late")), has_text("before the simulation runs"));
  simulation.run_until(1e300);
  CHECK(simulation.time() == 20);
  CHECK(simulation.finish()["execution"]["mode"] == mode);
  CHECK(simulation.finish()["goals"] == 1);
  CHECK(simulation.robots()[0].goals == 1);
}

TEST_CASE_METHOD(Sandbox, "a simulation does not write over a run") {
  write("out/result.json", "{}");
  CHECK_THROWS_WITH(Simulation(source_path("configs/sparse.json")).write_into(path("out")),
                    has_text("already holds"));
  CHECK(read("out/result.json") == "{}");
}

TEST_CASE_METHOD(Sandbox, "simulations on two threads give the traces that they give alone", "[threads]") {
  const auto run = [&](int which, const std::string& folder) {
    Simulation simulation(
        source_path(which == 0 ? "configs/fulfilment.json" : "configs/congest.json"),
        {"duration=60", "planner.name=mass-lns", "planner.threads=2", "planner.budget=300"});
    simulation.write_into(path(folder));
    simulation.finish();
  };
  {
    const std::jthread first(run, 0, "together-0");
    const std::jthread second(run, 1, "together-1");
  }
  for (const int which : {0, 1}) {
    run(which, fmt::format("alone-{}", which));
    CHECK(read(fmt::format("together-{}/trace.jsonl", which)) ==
          read(fmt::format("alone-{}/trace.jsonl", which)));
  }
}

/// As a planner of an earlier release is: it declares nothing.
struct AskedEveryPeriod final : Planner {
  Outcome plan(const Episode& episode) override { return inner->plan(episode); }
  [[nodiscard]] PlanTiming timing() const override { return inner->abilities().timing; }

  Owned<Planner> inner;
};

TEST_CASE_METHOD(Sandbox, "leaving out idle episodes changes no trace") {
  const int seed = GENERATE(range(0, runs_from("KINOFLEET_IDLE_RUNS", 24)));
  Random random(seed, Stream::tasks);
  std::string tasks = "x,y,release\n";
  std::string orders = "order,sku,quantity,release\nnever,c,1,700\n";
  for (int burst = 0; burst < 3; ++burst) {
    const double release = burst * 1500 + random.below(2) * random.between(0, 400);
    for (int each = 0; each < 6; ++each) {
      tasks += fmt::format("{},{},{}\n", random.below(7), 1 + 2 * random.below(2), release);
      orders += fmt::format("{}-{},{},1,{}\n", burst, each, "ab"[random.below(2)], release);
    }
  }
  write("tasks.csv", tasks);
  write("orders.csv", orders);
  write("stock.csv", "x,y,sku,quantity\n1,2,a,9\n2,2,b,9\n4,2,a,9\n5,2,b,9\n5,2,c,0\n");
  const std::array<std::string, 6> planners = {R"("mass")",    R"("mass-lns")",
                                               R"("pp-adg")",  R"("pibt-adg")",
                                               R"("sipp-ip")", R"("mass", "variant": "paper")"};
  const Settings settings = {
      fmt::format(R"(planner={{"name": {}}})", planners[seed % 6]),
      fmt::format("seed={}", seed),
      "duration=4000",
      std::array{
          R"(tasks={"file": "tasks.csv"})", R"(tasks={"file": "tasks.csv", "assigner": "round-robin"})",
          R"(orders={"file": "orders.csv", "stock": "stock.csv"})",
          R"(orders={"file": "orders.csv", "stock": "stock.csv", "order_rule": "random", "shelf_rule": "random"})"}
          [seed / 6 % 4],
      random.below(3) == 0
          ? "warm_up=0"
          : fmt::format(R"(battery={{"capacity": {}, "charging": 200}})", 15 + random.below(30)),
      fmt::format("execution.planning_latency={}", std::array{0, 2, 7}[random.below(3)]),
      std::array{"warm_up=0", "execution.delays.rate=0.001",
                 R"(execution.delays.scripted=[{"robot": 0, "at": 1000, "for": "good"}])"}[random.below(3)],
      random.below(2) == 0 ? "warm_up=0" : R"(calendar=[{"from": 900, "until": 1700, "stations": [[1, 4]]},
          {"from": 1200, "until": 3100, "robots": [1]}, {"from": 2400, "until": 3050, "area": [3, 2, 3, 2]}])",
      random.below(2) == 0
          ? "warm_up=0"
          : R"(robots.kinds=[{"name": "a", "count": 2}, {"name": "b", "count": 1, "max_speed": 0.8}])",
      random.below(2) == 0 ? "warm_up=0" : R"(zones=[{"area": [0, 3, 3, 3], "max_speed": 0.5}])"};
  CAPTURE(settings);
  const std::string layout = "C@RRR@C\n.......\n.SS.SS.\n.......\n@P@@@P@\n";
  const Finished skipping = run_checked(load(layout, settings));
  LoadedConfig config = load(layout, settings);
  auto wrapper = std::make_unique<AskedEveryPeriod>();
  wrapper->inner = std::move(config.planner);
  config.planner = std::move(wrapper);
  const Finished asked = run_checked(config);

  CHECK(skipping.metrics.skipped_episodes > 0);
  CHECK(asked.metrics.skipped_episodes == 0);
  CHECK((skipping.trace == asked.trace));
  CHECK(skipping.metrics.episode_seconds.size() == asked.metrics.episode_seconds.size());
  CHECK(skipping.metrics.while_orders_wait.samples == asked.metrics.while_orders_wait.samples);
  CHECK(skipping.metrics.robots[1].behind_halts == asked.metrics.robots[1].behind_halts);
}

TEST_CASE_METHOD(Sandbox, "a month between two orders takes few episodes, and counts them all") {
  write("orders.csv", "order,sku,quantity,release\na,x,1,0\nb,x,1,2592000\n");
  write("stock.csv", "x,y,sku,quantity\n2,1,x,5\n");
  const Metrics metrics =
      run_checked(load("R...C\n..S.P\n",
                       {"duration=2592100", R"(orders={"file": "orders.csv", "stock": "stock.csv"})",
                        GENERATE("warm_up=0", "battery={}")}))
          .metrics;
  CHECK(metrics.orders->units() == 2);
  CHECK(metrics.episode_seconds.size() == 518'420);
  CHECK(metrics.skipped_episodes > 515'000);
}

TEST_CASE_METHOD(Sandbox, "execution.mode chooses how plans are driven, and is refused where it cannot be") {
  const std::string layout = "R.S.S...P\nR........\nR.S.S....\n";
  const auto trace = [&](Settings settings) {
    settings.emplace_back("duration=200");
    return run_checked(load(layout, settings)).trace;
  };
  CHECK((trace({"execution.mode=timed"}) == trace({})));
  CHECK((trace({"execution.mode=graph"}) == trace({"execution.delays.rate=1e-12"})));
  CHECK((trace({"execution.mode=graph"}) != trace({})));
  CHECK((trace({"execution.mode=graph", "planner.name=pp-adg"}) == trace({"planner.name=pp-adg"})));
  CHECK_THROWS_WITH(load(layout, {"execution.mode=timed", "execution.delays.rate=0.1"}),
                    has_text("halts need"));
  CHECK_THROWS_WITH(load(layout, {"execution.mode=timed", "orders={}"}), has_text("orders need"));
  CHECK_THROWS_WITH(load(layout, {"execution.mode=timed", "planner.name=pp-adg"}),
                    has_text("plans of pp-adg"));
}

}  // namespace
}  // namespace kinofleet
