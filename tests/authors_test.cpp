// What the author of a planner has to work with: the timetable, and saved episodes.

#include "kinofleet/planners/timetable.hpp"
#include "kinofleet/sim/record/episode_json.hpp"
#include "kinofleet/tools/run/saved_episode.hpp"
#include "kinofleet/tools/run/simulation.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

TEST_CASE("a timetable plans round its reservations, and tells who is in the way") {
  const World world = world_of(Grid(5, 2, std::vector(10, Terrain::floor)), 1.0, {}, {});
  const Standing mover{{0, kEast}};
  const Standing idler{{2, kEast}};
  const Episode episode{world,
                        0,
                        60 * kSecond,
                        0,
                        {{mover, {}, mover, {{ActionKind::visit, 4}}, {}}, {idler, {}, idler, {}, {}}}};
  Timetable timetable;
  timetable.begin(episode);
  CHECK(timetable.fault() == std::nullopt);
  CHECK(timetable.delay(0) == 60 * kSecond);

  const Plan straight = timetable.search(0, std::array{1}).value_or(Plan());
  CHECK(timetable.in_the_way(0, straight) == std::vector{1});
  timetable.reserve(0, straight);
  CHECK(timetable.delay(0) == 0);
  CHECK_THAT(timetable.fault().value_or(""), has_text("would collide in [2, 0]"));

  timetable.reserve(0, timetable.search(0).value_or(Plan()));
  CHECK(count_goals(timetable.plan(0)) == 1);
  CHECK(timetable.delay(0) > 0);
  CHECK(timetable.fault() == std::nullopt);
  CHECK(timetable.search_steps() > 0);
  CHECK_THROWS_WITH(timetable.search(2), has_text("no robot 2"));
  CHECK_THROWS_WITH(timetable.reserve(0, {{ActionKind::move, 0, kSecond, {99, kEast}}}),
                    has_text("off the map"));
}

/// It passes all episodes on, but for those of one time.
class FailsOnce final : public Planner {
 public:
  FailsOnce(std::unique_ptr<Planner> planner, std::vector<Episode>& seen)
      : planner_(std::move(planner)), seen_(seen) {}
  [[nodiscard]] Abilities abilities() const override { return planner_->abilities(); }
  Outcome plan(const Episode& episode) override {
    if (episode.now != 65 * kSecond) return planner_->plan(episode);
    seen_.push_back(episode);
    CHECK(episode.world.grid().cells_of(Terrain::blocked).size() == 1);
    return Outcome::failure("on purpose");
  }

 private:
  std::unique_ptr<Planner> planner_;
  std::vector<Episode>& seen_;
};

bool are_alike(const RobotState& a, const RobotState& b) {
  const auto rest = [](const Standing& robot) { return std::tuple(robot.pose, robot.since, robot.loaded); };
  const auto action = [](const Action& each) {
    return std::tuple(each.kind, each.start, each.end, each.to, each.profile ? each.profile->duration() : 0);
  };
  const auto goal = [](const Goal& each) {
    return std::tuple(each.kind, each.cell, each.duration, each.reason);
  };
  return rest(a.before) == rest(b.before) && rest(a.start) == rest(b.start) &&
         std::ranges::equal(a.committed, b.committed, {}, action, action) &&
         std::ranges::equal(a.previous, b.previous, {}, action, action) &&
         std::ranges::equal(a.goals, b.goals, {}, goal, goal) &&
         std::tie(a.shelf_cell, a.shortest_revision, a.claimed, a.is_in_rescue) ==
             std::tie(b.shelf_cell, b.shortest_revision, b.claimed, b.is_in_rescue);
}

TEST_CASE("a failed episode is saved whole, and can be planned again alone") {
  const std::string planner = GENERATE("mass-lns", "pibt-adg");
  const Sandbox box;
  box.write("tolls.csv", "x,y,heading,seconds\n0,0,E,3\n");
  std::vector<Episode> seen;
  Registry registry = builtin_registry();
  registry.planners["flawed"].make = [&](const Options& options) {
    return std::make_unique<FailsOnce>(builtin_registry().planners[planner].make(options), seen);
  };
  Simulation simulation(
      source_path("configs/congest.json"),
      {"robots.count=20", "duration=80", "planner.name=flawed",
       "planner.tolls=" + box.path("tolls.csv").string(), "execution.planning_latency=0.5",
       R"(execution.delays={"rate": 0.02, "scripted": [{"robot": 1, "at": 9, "for": "good"}]})"},
      registry);
  simulation.write_into(box.path("run"), false);
  simulation.save_failed_episodes();
  CHECK(simulation.finish()["failed_episodes"] == 1);

  CHECK(run_saved_episode(box.path("run/episode-65.json"), {}, registry)["failure"] == "on purpose");
  REQUIRE(seen.size() == 2);
  CHECK(std::ranges::equal(seen[0].robots, seen[1].robots, are_alike));
  CHECK(*seen[0].tolls == *seen[1].tolls);
  CHECK(std::tie(seen[0].horizon, seen[0].latency, seen[0].obstacles) ==
        std::tie(seen[1].horizon, seen[1].latency, seen[1].obstacles));

  const Exit mended = box.shell("kinofleet episode run/episode-65.json --set planner.name=" + planner);
  CHECK(mended.status == 0);
  CHECK_THAT(mended.out, has_text("in the run  on purpose") && has_text("the plans are valid"));
  CHECK_THAT(box.shell("kinofleet episode run/episode-65.json --set planner.name=" +
                       std::string(planner == "mass-lns" ? "pp-adg" : "mass"))
                 .err,
             has_text("of the other kind"));
  CHECK_THAT(box.shell("kinofleet episode run/result.json").err, has_text("this is no episode"));

  Json damaged = box.json("run/episode-65.json");
  damaged["episode"]["robots"][3]["start"]["at"] = {999, 0};
  box.write("damaged.json", damaged.dump());
  CHECK_THROWS_WITH(run_saved_episode(box.path("damaged.json"), {}, registry),
                    has_text("robot 3: [999, 0] is no free cell"));
}

TEST_CASE("run keeps failed episodes on request, and none of a run that it replaces") {
  const Sandbox box;
  const std::string run =
      R"(kinofleet run external --out o --force --set duration=10 --set 'planner.command=["false"]')";
  box.write("episode-notes.json", "{}");
  CHECK(box.shell(run + " --save-failures && cp episode-notes.json o && kinofleet episode o/episode-5.json")
            .status == 1);
  CHECK(box.shell("ls o/episode-*").out == "o/episode-0.json\no/episode-5.json\no/episode-notes.json\n");
  CHECK(box.shell(run + " >/dev/null && ls o/episode-*").out == "o/episode-notes.json\n");
}

}  // namespace
}  // namespace kinofleet
