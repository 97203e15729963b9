#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

class SmallWarehouse : public Sandbox {
 public:
  SmallWarehouse() {
    REQUIRE(shell("kinofleet generate --blocks 3x1 --stations 2 --robots 4 --out floor.layout").status == 0);
    write("c.json", R"({"map": "floor.layout", "duration": 100})");
  }
};

TEST_CASE_METHOD(SmallWarehouse, "run writes a result and a trace that check accepts") {
  const Exit run = shell("kinofleet run c.json --out out --seed 3 --set tasks.assigner=matching");
  REQUIRE(run.status == 0);
  CHECK(run.err.empty());
  const Json result = json("out/result.json");
  CHECK_THAT(run.out, has_text("goals       " + result["goals"].dump()));
  CHECK(result["throughput"] == result["goals"].get<double>() / 100);
  CHECK(result["tasks_per_hour"] == result["tasks_completed"].get<double>() * 36);
  CHECK(result["episodes"] == 20);
  CHECK(result["config"]["seed"] == 3);
  CHECK(result["config"]["tasks"]["assigner"] == "matching");
  CHECK(result["robots"].size() == 4);
  CHECK(result["stations"].size() == 2);
  double goals = 0;
  for (const Json& rate : result["throughput_over_time"]["throughput"]) goals += rate.get<double>() * 2.5;
  CHECK(goals == Approx(result["goals"].get<double>()));

  CHECK(shell("kinofleet check out/trace.jsonl").out ==
        "valid: 4 robots, 100 s, " + result["goals"].dump() + " goals\n");
  CHECK(shell("head -n 9 out/trace.jsonl > cut.jsonl && kinofleet check cut.jsonl").status == 1);
  CHECK(shell("kinofleet check c.json").status == 2);
}

TEST_CASE_METHOD(SmallWarehouse, "two runs differ only in their timing") {
  REQUIRE(shell("kinofleet run c.json --out a && kinofleet run c.json --out b").status == 0);
  CHECK(read("a/trace.jsonl") == read("b/trace.jsonl"));
  for (const Json& change : Json::diff(json("a/result.json"), json("b/result.json"))) {
    CHECK(change["path"].get<std::string>().starts_with("/timing/"));
  }
}

TEST_CASE_METHOD(SmallWarehouse, "results are not overwritten by accident") {
  REQUIRE(shell("kinofleet run c.json --out out").status == 0);
  const std::string first = read("out/result.json");
  CHECK(shell("kinofleet run c.json --out out --seed 1").status == 2);
  CHECK(shell("kinofleet run c.json --out out --force --set seeed=1").status == 2);
  CHECK(read("out/result.json") == first);
  CHECK(shell("kinofleet run c.json --out out --seed 1 --force --no-trace").status == 0);
  CHECK(json("out/result.json")["config"]["seed"] == 1);
  CHECK_FALSE(exists(path("out/trace.jsonl")));
  CHECK(shell("kinofleet run c.json >&2 && kinofleet run c.json >&2 && ls runs | wc -l").out == "2\n");
  CHECK(shell("kinofleet generate --out floor.layout").status == 2);
}

TEST_CASE_METHOD(SmallWarehouse, "bad usage exits with 2 and writes nothing") {
  const auto [arguments, message] = GENERATE(table<std::string, std::string>({
      {"rnu c.json", R"(did you mean "run"?)"},
      {"run", "CONFIG is missing"},
      {"run gone.json", "gone.json: cannot open the file"},
      {"run c.json --sed 1", R"(did you mean "--seed"?)"},
      {"run c.json --seed x", "--seed: expected a whole number"},
      {"run c.json --seed 1 --seed 2", "given twice"},
      {"run c.json --set seed", "expected KEY=VALUE"},
      {"run c.json --set robots.count=9999", "too many"},
      {"run c.json extra", "one argument too many"},
      {"run c.json --out ''", "--out is empty"},
      {"run ''", "an argument is empty"},
      {"run /dev/null", "the file is empty"},
      {"run c.json --set map=", "map: the path is empty"},
      {"solve --map '' --scen s --agents 1", "--map is empty"},
      {"generate --blocks 3", "expected 2 numbers"},
  }));
  const Exit exit = shell("kinofleet " + arguments);
  CHECK(exit.status == 2);
  CHECK(exit.out.empty());
  CHECK_THAT(exit.err, has_text(message));
  CHECK_FALSE(exists(path("runs")));
}

TEST_CASE("every command has help with an example, and examples are found by name") {
  const Sandbox sandbox;
  for (const std::string command :
       {"run", "solve", "compare", "report", "check", "render", "view", "generate"}) {
    CHECK_THAT(sandbox.shell("kinofleet " + command + " --help").out,
               has_text("Example:\n  kinofleet " + command + " "));
    CHECK_THAT(sandbox.shell("kinofleet --help").out, has_text("\n  " + command + " "));
  }
  CHECK(sandbox.shell("kinofleet --version").out.starts_with("kinofleet 1."));
  CHECK_THAT(sandbox.shell("kinofleet run sparse --set duration=5").out, has_text("22 robots"));
}

TEST_CASE("with a shipped example, paths given by --set are relative to the working folder") {
  const Sandbox sandbox;
  const std::string folder = GENERATE("plain", "space ", "caf\351");
  const std::string planner =
      GENERATE(R"(--set planner.name=external --set 'planner.command=["sh", "p.sh"]')",
               R"(--set 'planner={"name": "external", "command": ["sh", "p.sh"]}')");
  sandbox.write("f.layout", "R..\n");
  sandbox.write("p.sh", R"(while read -r line; do echo '{"paths": [[]]}'; done)");
  REQUIRE(sandbox
              .shell("here='" + folder + R"('; mkdir "$here"; mv f.layout p.sh "$here"; cd "$here"
                     kinofleet run sparse --out ../o --set duration=5 --set map=f.layout )" +
                     planner)
              .status == 0);
  CHECK(sandbox.json("o/result.json")["robots"].size() == 1);
  CHECK(sandbox.json("o/result.json")["failed_episodes"] == 0);
}

TEST_CASE("a jam is named on standard error") {
  const Sandbox sandbox;
  sandbox.write("f.layout", "RR\n");
  sandbox.write("c.json", R"({"map": "f.layout"})");
  CHECK_THAT(sandbox.shell("kinofleet run c.json").err,
             has_text("stopped making progress: robot 0 at [0, 0]"));
}

TEST_CASE("the help and the man page list the users' commands alone") {
  for (const char* command : {"kinofleet --help", "kinofleet manual-page"})
    CHECK_THAT(Sandbox().shell(command).out, has_text("generate") && !has_text("compare-task"));
}

TEST_CASE(
    "switching the planner of a shipped example prints no warning, but a key that is set in vain does") {
  const Sandbox sandbox;
  const std::string example = GENERATE("congest", "sparse", "one-way", "fulfilment", "external");
  const std::string run =
      "kinofleet run " + example + " --out o --force --set duration=1 --set planner.name=";
  for (const char* planner : {"mass", "pibt-adg"}) CHECK(sandbox.shell(run + planner).err.empty());
  CHECK_THAT(sandbox.shell(run + "mass --set planner.budget=5").err,
             has_text("planner.budget has no effect"));
}

}  // namespace
}  // namespace kinofleet
