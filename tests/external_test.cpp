#include <cmath>

#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

class ShellPlanner : public Sandbox {
 public:
  [[nodiscard]] Metrics run(const std::string& script, std::vector<std::string> settings = {}) const {
    write("planner.sh", script);
    settings.insert(settings.begin(),
                    {R"(planner={"name": "external", "command": ["sh", "planner.sh"]})", "duration=25"});
    return run_checked(load_with_tasks("R..\n...\nR..\n", {"2", "8"}, settings)).metrics;
  }

  /// Gives them a moment: a process is not gone the instant that it is killed.
  [[nodiscard]] bool have_all_ended() const {
    return shell(R"(test -s pids && for pid in $(cat pids); do
      timeout 10 sh -c "while grep -qs '^State:.*[RSD] ' /proc/$pid/status; do sleep 0.05; done" || exit 1; done)")
               .status == 0;
  }
};

TEST_CASE("the example in Python completes tasks") {
  Json config = read_config(source_path("configs/external.json"));
  config["duration"] = 150;
  config["robots"]["count"] = 4;
  const Metrics metrics =
      run_checked(load_config(config, source_path("configs/external.json"), builtin_registry())).metrics;
  CHECK(metrics.failed_episodes == 0);
  CHECK(metrics.task_times.size() >= 4);
}

TEST_CASE_METHOD(ShellPlanner, "a program may answer with paths or with timed actions") {
  const Metrics paths = run(R"(read -r line; printf %s "$line" > episode.json
    echo '{"paths": [[[0,0],[1,0],[2,0]], [[0,2],[0,2],[1,2],[1,1],[2,1],[2,2]]]}'; cat > /dev/null)",
                            {"duration=5"});
  CHECK(paths.goals == 1);
  CHECK(paths.robots[0].driving == 4 * kSecond);
  const Json episode = json("episode.json");
  CHECK(episode["floor"]["map"].size() == 3);
  CHECK(episode["robots"][1]["start"]["at"] == Json{0, 2});
  CHECK(episode["robots"][1]["goals"][0]["at"] == Json{2, 2});

  const Metrics timed = run(
      R"(read -r line; echo '{"plans": [[{"do":"move","to":[2,0]},{"do":"visit"}], [{"do":"move","start":3,"to":[2,2]},{"do":"visit"}]]}'
    while read -r line; do printf %s "$line" > episode.json; echo '{"error": "done"}'; done)",
      {"planner.answers=plans", "duration=10"});
  CHECK(timed.goals == 2);
  CHECK(timed.robots[1].waiting == 5 * kSecond);
  CHECK(json("episode.json")["robots"][1]["previous"] ==
        Json::parse(R"([{"do": "visit", "start": 7, "end": 8}])"));
}

TEST_CASE_METHOD(ShellPlanner, "a hang, a crash or a bad reply is a counted and explained failure") {
  const auto answering = [](const std::string& reply) {
    return "while read -r line; do echo '" + reply + "'; done";
  };
  const auto [script, reason] = GENERATE_COPY(table<std::string, std::string>({
      {"exit 3", "exited with status 3 without answering"},
      {"kill -SEGV $$", "killed by signal 11"},
      {answering("hello"), R"(it is not a JSON object with "paths", "plans" or "error": "hello")"},
      {answering(R"({"paths": [[], []], "paths": []})"), R"(the key "paths" is given twice)"},
      {answering(R"({"paths": [[]]})"), "1 lists for 2 robots"},
      {answering(R"({"paths": [[[0,0],[2,0]], []]})"), "robot 0: [2, 0] is not a free cell next to [0, 0]"},
      {answering(R"({"paths": [[[0,0],[0,1]], [[0,2],[0,1]]]})"), "would collide in [0, 1]"},
      {answering(R"({"plans": [[], []]})"), "set planner.answers"},
  }));
  const Metrics metrics = run(script);
  CHECK(metrics.failed_episodes == 5);
  CHECK_THAT(metrics.first_failures.at(0).reason, has_text(reason));
  CHECK(metrics.robots[0].driving == 0);
}

TEST_CASE_METHOD(ShellPlanner, "a log line on standard output costs one episode, not all that follow") {
  const std::string log = GENERATE(R"({\"log\": 1})", "{'log': 1}");
  const Metrics metrics = run("test -e logged || { touch logged; echo \"" + log + R"("; }
    while read -r line; do echo "{\"error\": $(echo "$line" | grep -o '"time":[0-9]*' | head -n 1 | cut -d: -f2)}"; done)");
  CHECK_THAT(metrics.first_failures.at(0).reason, has_text("not a JSON object with"));
  CHECK(metrics.first_failures.at(2).reason == "the planner reports: 10");
}

TEST_CASE_METHOD(ShellPlanner, "blank lines and CRLF around a reply are no failure") {
  const Metrics metrics =
      run(R"(while read -r line; do printf '\r\n {"paths": [[], []]}\r\n\n'; echo; done)");
  CHECK(metrics.episode_seconds.size() == 5);
  CHECK(metrics.failed_episodes == 0);
}

TEST_CASE_METHOD(ShellPlanner, "an error of null is no error") {
  CHECK(run(R"(while read -r line; do echo '{"paths": [[], []], "error": null}'; done)").failed_episodes ==
        0);
}

TEST_CASE_METHOD(ShellPlanner, "a program that has answered twice is brought back into step") {
  const Metrics metrics = run(R"(test -e twice || { touch twice; echo '{"error": "early"}'; }
    while read -r line; do
      now=$(echo "$line" | grep -o '"time":[0-9]*' | head -n 1 | cut -d: -f2)
      echo "{\"plans\": [[{\"do\": \"turn\", \"start\": $now, \"to\": \"E\"}], []]}"
    done)",
                              {"planner.answers=plans", "duration=50"});
  CHECK(metrics.failed_episodes == 4);
  CHECK_THAT(metrics.first_failures.at(3).reason, has_text("may have answered twice"));
}

TEST_CASE_METHOD(ShellPlanner, "a program's CPU time and memory count as the run's") {
  write("f.layout", "R.\n");
  write("p.py", R"(import sys, time
held = b"x" * 400_000_000
while time.process_time() < 0.5: pass
for line in sys.stdin: print('{"paths": [[]]}', flush=True))");
  REQUIRE(shell(R"(kinofleet run f.layout --out o --set duration=5 --set 'planner={"name": "external",
                   "command": ["sh", "-c", "python3 p.py; true"]}')")
              .status == 0);
  CHECK(json("o/result.json")["timing"]["cpu_seconds"] >= 0.5);
  CHECK(json("o/result.json")["timing"]["peak_memory_mb"] >= 380);
}

TEST_CASE_METHOD(ShellPlanner, "a program can solve a one-shot problem") {
  write("f.layout", ".....\n.....\n");
  write("s.scen", "version 1\n0 f 5 2 1 0 4 0 0\n0 f 5 2 0 0 2 1 0\n");
  const auto solve = [&](const Json& command) {
    write("c.json", Json{{"planner", {{"name", "external"}, {"command", command}}}}.dump());
    return shell(
        "kinofleet solve --config c.json --map f.layout --scen s.scen --agents 2 --goal-heading N --force "
        "--out o && kinofleet check o/trace.jsonl");
  };
  const auto answer = [&](const std::string& paths) {
    return solve({"sh", "-c", "head -n 1 > episode.json; echo '{\"paths\": " + paths + "}'"});
  };
  REQUIRE(answer("[[[1,0],[2,0],[3,0],[4,0]], [[0,0],[1,0],[2,0],[2,1]]]").status == 0);
  CHECK(json("o/result.json")["arrival_times"][0] == Approx(std::sqrt(24) + 1));  // Three cells, and a turn.
  CHECK(json("episode.json")["horizon"].is_null());
  CHECK(json("episode.json")["time_limit"] <= 60);
  CHECK(json("episode.json")["robots"][0]["goals"][0]["heading"] == "N");
  CHECK_THAT(answer("[[[1,0],[2,0]], []]").out, has_text("robot 0 does not reach its goal"));
  CHECK_THAT(answer("[[[1,0],[0,0]], [[0,0],[1,0]]]").out, has_text("not solved: invalid plan"));
  CHECK(solve({"python3", source_path("configs/examples/planner.py").string()}).status == 0);
}

TEST_CASE_METHOD(ShellPlanner, "a program that cannot be started is refused with the cause") {
  write("p.sh", "");
  const auto [program, cause] = GENERATE(table<std::string, std::string>({{"./gone", "there is no program"},
                                                                          {"./", "there is no program"},
                                                                          {"./p.sh", "chmod +x"},
                                                                          {"p.sh", "write \"./p.sh\""}}));
  CHECK_THROWS_WITH(load("R.\n", {R"(planner={"name": "external", "command": [")" + program + "\"]}"}),
                    has_text(cause));
}

TEST_CASE_METHOD(ShellPlanner, "no child of a planner is left behind") {
  const Metrics metrics =
      run("trap '' TERM; sleep 1000 & a=$!; setsid sleep 1000 & echo $$ $a $! >> pids; wait",
          {"planner.timeout=0.3"});
  CHECK_THAT(metrics.first_failures.at(0).reason, has_text("did not answer within 0.3 s"));
  CHECK_THAT(metrics.first_failures.at(4).reason, has_text("given up"));
  CHECK(have_all_ended());

  write("c.json",
        R"({"map": "floor.layout", "planner": {"name": "external", "command": ["sh", "planner.sh"]}})");
  CHECK(shell("rm pids; kinofleet run c.json & until [ -s pids ]; do sleep 0.05; done; sleep 0.3; kill -KILL "
              "$!; wait $!")
            .status == 137);
  CHECK(have_all_ended());
}

TEST_CASE("the example assigner in Python pairs as the nearest assigner does") {
  const std::string work = GENERATE("tasks.kind=shelves", R"(orders={"pick": 1, "backlog": 4, "slots": 2})");
  const auto trace_with = [&](std::vector<std::string> settings) {
    settings.insert(settings.end(), {"duration=200", work});
    const Finished run = run_checked(Sandbox().load("RR..R\n.S.S.\n.S.S.\n.....\nP...P\n", settings));
    CHECK(run.metrics.task_times.size() >= 3);
    return run.trace;
  };
  const Json command = {"python3", source_path("configs/examples/assigner.py").string()};
  CHECK(trace_with({"tasks.assigner=external", "tasks.command=" + command.dump()}) ==
        trace_with({"tasks.assigner=nearest"}));
}

TEST_CASE("an assigner's hang, crash or bad reply is counted and explained, and the run goes on") {
  const auto [reply, reason] = GENERATE(table<std::string, std::string>({
      {"exit 3", "the assigner exited with status 3"},
      {"sleep 100", "the assigner did not answer within"},
      {"echo hello", R"(it is not a JSON object with "pairs" or "error")"},
      {R"(echo '{"pairs": [[0, 9]]}')", "[0, 9] is not on offer"},
      {R"(echo '{"pairs": [[0, 0], [0, 0]]}')", "names a robot or task twice"},
      {R"(echo '{"error": "busy"}')", R"(the assigner reports: "busy")"},
  }));
  const Sandbox sandbox;
  sandbox.write("a.sh",
                "while read -r line; do if test -e once; then echo '{\"pairs\": [[0, 0]]}'; "
                "else touch once; " +
                    reply + "; fi; done");
  const Metrics metrics =
      run_checked(sandbox.load("R.S.P\n",
                               {R"(tasks={"assigner": "external", "command": ["sh", "a.sh"], "timeout": 2})",
                                "duration=100"}))
          .metrics;
  CHECK(metrics.assigner_failures.count == 1);
  CHECK_THAT(metrics.assigner_failures.first_reason, has_text(reason));
  CHECK(metrics.task_times.size() >= 2);
}

}  // namespace
}  // namespace kinofleet
