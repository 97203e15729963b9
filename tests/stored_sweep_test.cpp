// Sweeps on disk: which runs are reused, and reports of those that any release made.

#include <fmt/core.h>

#include "kinofleet/tools/run/output/release.hpp"
#include "support/sweep.hpp"

namespace kinofleet {
namespace {

using Column = std::vector<std::string>;

TEST_CASE_METHOD(Sweep,
                 "a sweep reuses exactly the runs that have not changed, and says why not the others") {
  CHECK_THAT(compare("--out o").err, has_text("12 of 12 runs to do") && !has_text("not reused"));
  CHECK_THAT(compare("--out o").err, has_text("0 of 12 runs to do") && !has_text("not reused"));
  CHECK_THAT(compare("--out o --seeds 4").err, has_text("4 of 16 runs to do") && !has_text("not reused"));
  write("o/" + column("o/runs.csv", "folder")[0] + "/result.json", "{\"goals\": 3");
  CHECK_THAT(compare("--out o").err,
             has_text("1 of 12 runs to do") &&
                 has_text("1 stored runs are not reused: their results are damaged") &&
                 has_text("4 stored runs are not reused: the experiment no longer has"));
  const auto require_all_again = [&](const Exit& exit, const std::string& reason) {
    CHECK_THAT(exit.err, has_text("12 of 12 runs to do"));
    CHECK_THAT(exit.err, has_text("12 stored runs are not reused: " + reason));
  };
  require_all_again(compare("--out o --check"), "their traces were not checked");
  write("floors/f.layout", "RR.R.\n.S.S.\n.....\nP...P\n");
  require_all_again(compare("--out o"), path("floors/f.layout").string() + " has changed");
  require_all_again(compare("--out o --set tasks.serve=4"), "tasks.serve has changed");
  require_all_again(
      shell("cp \"$(command -v kinofleet)\" other && echo >> other && PATH= ./other compare e.json --out o"),
      "another build of kinofleet made them, release " + release_number());
}

TEST_CASE_METHOD(Sweep, "traces can be checked without being kept, and the report names what made the runs") {
  const Exit exit = compare("--out o --check");
  REQUIRE(exit.status == 0);
  CHECK(shell("find o -name 'trace*'").out.empty());
  const std::string maker = "release " + release_number() + ", commit " + release_commit();
  CHECK_THAT(read("o/report.html"), has_text("12 of 12 traces were checked") && has_text(maker));
  const Json result = json("o/" + column("o/runs.csv", "folder")[0] + "/result.json");
  CHECK(result["release"] == release_number());
  CHECK(result["commit"] == release_commit());
}

TEST_CASE_METHOD(Sweep, "a run whose trace is invalid is a failed row") {
  // The planner spoils the trace that is being written, by putting another in its place.
  use(R"json("check": true, "set": {"duration": 5, "planner": {"name": "external", "command": ["sh", "-c",
      "for t in o/runs/*/.kinofleet-draft-*/trace.jsonl; do head -n 1 $t > spoilt; mv spoilt $t; done"]}})json");
  const Exit exit = shell("kinofleet compare e.json --out o");
  CHECK(exit.status == 1);
  CHECK_THAT(exit.err, has_text("its trace is invalid"));
  CHECK(shell("ls o/runs/*/result.json").out.empty());
}

TEST_CASE_METHOD(Sweep,
                 "a run that fails when it is done again for a check does not pass on its old result") {
  use(R"("set": {"duration": 6000})");
  REQUIRE(compare("--out o").status == 0);
  CHECK(compare("--out o --check --timeout 0.000001").status == 1);
  CHECK(column("o/runs.csv", "status") == Column{"failed"});
}

TEST_CASE_METHOD(Sweep, "runs of release 1.0 from before a change to the experiment get rows of their own") {
  copy(source_path("tests/data/version-1/sweep"), path("o"), std::filesystem::copy_options::recursive);
  const std::string first = "o/" + column("o/runs.csv", "folder")[0];
  REQUIRE(
      shell("cp -r " + first + R"( o/runs/later && sed -i 's/"duration": 60/"duration": 90/' o/runs/later/*)")
          .status == 0);
  write("o/unfinished.txt", source_path("tests/data/version-1/sweep.json").string());
  REQUIRE(without_gnuplot("report o").status == 0);
  CHECK(column("o/summary.csv", "duration") == Column{"60", "60", "60", "60", "90"});
}

TEST_CASE_METHOD(Sweep, "report needs neither the experiment nor its inputs, nor all runs") {
  REQUIRE(compare("--out o").status == 0);
  const std::string summary = read("o/summary.csv");
  REQUIRE(compare("--out o --set duration=60").status == 0);
  REQUIRE(compare("--out half --shard 1/2").status == 0);
  REQUIRE(shell("rm -r e.json floors o/*.csv && mv o moved").status == 0);

  const Exit earlier = without_gnuplot("report moved/sweep-index-*.json");
  CHECK(earlier.status == 0);
  CHECK_THAT(earlier.err, has_text("the maps of waiting are left out"));
  CHECK(read("moved/summary.csv") == summary);

  const Exit half = without_gnuplot("report half");
  CHECK(half.status == 0);
  CHECK_THAT(half.err, has_text("6 of 12 runs are not done"));
  CHECK(column("half/summary.csv", "runs") == Column{"1", "2", "1", "2"});
  CHECK(column("half/summary.csv", "failed_runs") == Column(4, "0"));
  CHECK(shell("ls half/runs/*/result.json | wc -l").out == "6\n");

  CHECK_THAT(without_gnuplot("report .").err, has_text("holds no runs"));
  REQUIRE(shell(R"(sed -i 's/"baseline": 0/"baseline": 9/' half/sweep-index.json)").status == 0);
  CHECK_THAT(without_gnuplot("report half").err,
             has_text("sweep-index.json: this is no index of a sweep, or a damaged one"));
}

TEST_CASE_METHOD(Sweep, "a finished sweep of release 1.0 is reported with the figures that it had") {
  copy(source_path("tests/data/version-1/sweep"), path("o"), std::filesystem::copy_options::recursive);
  const std::array names = {"robots.count", "planner", "throughput_mean", "throughput_ci95", "ratio_mean"};
  std::vector<Column> before(names.size());
  std::ranges::transform(names, before.begin(),
                         [&](const char* name) { return column("o/summary.csv", name); });
  for (int time = 0; time < 2; ++time) {
    REQUIRE(without_gnuplot("report o").status == 0);
    for (std::size_t index = 0; index < names.size(); ++index)
      CHECK(column("o/summary.csv", names[index]) == before[index]);
    CHECK_THAT(read("o/report.html"), has_text("<h1>Old &amp; small</h1>") && has_text("release 1.0.0") &&
                                          has_text("to that of =exact"));
  }
}

TEST_CASE_METHOD(
    Sweep, "an unfinished sweep of release 1.0 is reported, with its labels if its experiment is there") {
  copy(source_path("tests/data/version-1/sweep"), path("o"), std::filesystem::copy_options::recursive);
  const Column folders = column("o/runs.csv", "folder");
  const Column goals = column("o/runs.csv", "goals");
  REQUIRE(shell("rm o/*.* o/" + folders[0] + "/result.json").status == 0);
  const bool has_experiment = GENERATE(true, false);
  write("o/unfinished.txt",
        has_experiment ? source_path("tests/data/version-1/sweep.json").string() : "/gone.json");
  const Exit exit = without_gnuplot("report o");
  CHECK(exit.status == 0);
  CHECK_THAT(exit.err, has_text("1 of 8 runs are not done"));
  CHECK_THAT(column("o/summary.csv", "planner"),
             Catch::Contains(has_experiment ? Column{"plain", "'=exact"}
                                            : Column{"mass speed_solver=bas", "mass speed_solver=exact"}));
  const Column now = column("o/runs.csv", "folder");
  for (std::size_t run = 1; run < folders.size(); ++run)
    CHECK(column("o/runs.csv", "goals").at(std::ranges::find(now, folders[run]) - now.begin()) == goals[run]);
}

TEST_CASE_METHOD(Sweep, "the files of release 1.1 still open") {
  copy(source_path("tests/data/release-1.1"), path("old"), std::filesystem::copy_options::recursive);
  const Json result = json("old/result.json");
  CHECK_THAT(shell("kinofleet check old/trace.jsonl").out,
             has_text(fmt::format("valid: 2 robots, 150 s, {} goals, {} units", result["goals"].dump(),
                                  result["orders"]["units"].dump())));
  REQUIRE(shell("kinofleet run old/config.json --out again").status == 0);
  const Json config = json("again/result.json")["config"];
  for (const char* key : {"warm_up", "battery", "stations"}) CHECK(config[key] == result["config"][key]);

  CHECK_THAT(without_gnuplot("report old/sweep").err, has_text("2 of 4 runs are not done"));
  CHECK_THAT(read("old/sweep/report.html"),
             has_text("release 1.1.0") && has_text("2 of 2 traces were checked") && has_text("units/h"));
  CHECK(without_gnuplot("compare old/experiment.json --out old/sweep").status == 0);
  CHECK(column("old/sweep/runs.csv", "status") == Column(4, "ok"));
}

TEST_CASE_METHOD(Sweep, "the files of release 1.2 still open, and its folders count as the product's own") {
  copy(source_path("tests/data/release-1.2"), path("old"), std::filesystem::copy_options::recursive);
  CHECK_THAT(shell("kinofleet check old/run/trace.jsonl").out,
             has_text(fmt::format("{} goals, 8 units", json("old/run/result.json")["goals"].dump())));
  for (const std::string folder : {"run", "sizing", "sweep"}) {
    CAPTURE(folder);
    CHECK(without_gnuplot("report old/" + folder).status == 0);
    CHECK_THAT(read("old/" + folder + "/report.html"), has_text("</html>"));
  }
  CHECK(
      shell("cd old && grep -rlE 'north-hall|K3Y' */report.html sweep/summary.* sweep/runs.csv sweep/figures")
          .out.empty());

  const std::string question =
      "size old/config.json --need 'orders.order_seconds.mean<=200' --vary robots.count=1..2 --seeds 2 --out "
      "old/";
  for (const std::string folder : {"half-sizing", "sizing"}) {
    CHECK(without_gnuplot(question + folder).status == 0);
    CHECK(json("old/" + folder + "/sizing.json")["met"] == true);
    CHECK_FALSE(exists(path("old/" + folder + "/unfinished.txt")));
  }
  CHECK(without_gnuplot("compare old/experiment.json --out old/sweep").status == 0);
  CHECK_THAT(without_gnuplot("run old/config.json --out old/run").err,
             has_text("already holds the result of a run"));
}

}  // namespace
}  // namespace kinofleet
