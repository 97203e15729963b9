#include <thread>

#include "kinofleet/sim/system/machine.hpp"
#include "kinofleet/tools/studies/compare/experiment.hpp"
#include "kinofleet/tools/studies/compare/sweep_results.hpp"
#include "kinofleet/tools/views/text/latex_text.hpp"
#include "kinofleet/tools/views/text/table.hpp"
#include "support/sweep.hpp"

namespace kinofleet {
namespace {

TEST_CASE("intervals follow Student's t, and ratios are paired") {
  const Estimate three = estimate(std::array{1.0, 2.0, 3.0});
  CHECK(three.mean == 2);
  CHECK(three.margin.value_or(0) == Approx(2.484138));
  CHECK_FALSE(estimate(std::array{1.0}).margin);

  const auto group = [](const std::vector<double>& values) {
    GroupResults results;
    for (const double value : values) {
      results.rows.emplace_back();
      if (value >= 0) results.rows.back().measures["x"] = value;
    }
    return results;
  };
  const Estimate ratio = group({2, 20, -1, 7}).ratio_to(group({1, 10, 5, -1}), "x");
  CHECK(ratio.count == 2);
  CHECK(ratio.mean == 2);
  CHECK(ratio.margin == 0);
  CHECK_FALSE(group({1, 1}).ratio_to(group({1, 0}), "x").mean);
}

TEST_CASE_METHOD(Sweep, "the base may be an example's name, but a missing file is not replaced by one") {
  write("e.json", R"({"base": "sparse", "set": {"duration": 20}})");
  CHECK(compare("--out o").status == 0);
  CHECK_THAT(read("o/summary.md"), !has_text("failed assignments"));
  write("e.json", R"({"base": "sparse.json"})");
  CHECK_THAT(compare("--out p").err, has_text("sparse.json: cannot open"));
}

TEST_CASE_METHOD(Sweep, "the tables show an assigner's failures") {
  use(R"("set": {"duration": 20}, "vary": {"tasks": [{"assigner": "nearest"},
                                                      {"assigner": "external", "command": ["/bin/false"]}]})");
  REQUIRE(compare("--out o").status == 0);
  CHECK_THAT(read("o/summary.md"), has_text("failed assignments"));
  CHECK(std::stod(column("o/runs.csv", "failed_assignments").at(1)) > 0);
}

TEST_CASE("users' text stays text in every kind of table") {
  const Table table{{{"a_b", true}, {"n", false}}, {{"=1+<b>|\\x, \"y\" 5%", "-1 ± 2"}}};
  CHECK(table.csv() == "\uFEFFa_b,n\n\"'=1+<b>|\\x, \"\"y\"\" 5%\",-1 ± 2\n");
  CHECK_THAT(table.html(), has_text("=1+&lt;b&gt;|\\x, &quot;y&quot;"));
  CHECK_THAT(table.markdown(), has_text(R"(| =1+\<b\>\|\\x)"));
  CHECK_THAT(latex_text(table.rows[0][0]),
             has_text(R"(\textless{}b\textgreater{}\textbar{}\textbackslash{}x, "y" 5\%)"));
  CHECK(latex_text(table.rows[0][1]) == R"(-1 $\pm$ 2)");
  CHECK(Table{{{"n", true}}, {{"plain"}}}.csv() == "n\nplain\n");
  CHECK_THAT(latex_text("é λ ≤ e\u0301 -- 字"),
             has_text(R"(é $\lambda$ $\leq$ é -{}-)") && has_text(R"(字\else(U+5B57)\fi)"));
}

TEST_CASE_METHOD(Sweep, "rows do not depend on the jobs or on shards, and each can be rerun alone") {
  REQUIRE(compare("--out one --jobs 1").status == 0);
  REQUIRE(compare("--out many --jobs 5").status == 0);
  CHECK_THAT(compare("--out shards --shard 1/2").out, has_text("6 runs of others are not"));
  REQUIRE(compare("--out shards --shard 2/2").status == 0);
  for (const char* name : {"planner", "planner.window", "seed", "goals", "throughput", "folder"}) {
    CHECK(column("one/runs.csv", name) == column("many/runs.csv", name));
    CHECK(column("one/runs.csv", name) == column("shards/runs.csv", name));
  }
  const auto goals = column("one/runs.csv", "goals");
  REQUIRE(goals.size() == 12);
  CHECK(std::stod(column("one/summary.csv", "goals_mean")[0]) ==
        Approx((std::stod(goals[0]) + std::stod(goals[1]) + std::stod(goals[2])) / 3));
  CHECK(column("one/summary.csv", "ratio_mean")[2] == "1");

  REQUIRE(shell("kinofleet run one/" + column("one/runs.csv", "folder")[11] + "/config.json --out again")
              .status == 0);
  const Json again = json("again/result.json");
  CHECK(again["goals"].dump() == goals[11]);
  CHECK(again["config"]["planner"]["window"] == 30);
  CHECK(again["config"]["planner"]["name"] == "pp-adg");
}

TEST_CASE_METHOD(Sweep, "after a signal the same command goes on, and a run that times out is a failed row") {
  use(R"("vary": {"duration": [50, 1e8]})");
  const std::string signal = GENERATE("TERM", "KILL");
  const Exit killed = shell(
      "kinofleet compare e.json --jobs 1 & until [ $(ls runs/*/runs/*/log.txt | wc -l) = 2 ]; do sleep 0.05; "
      "done; kill -" +
      signal + " $!; wait $!");
  CHECK(killed.status == (signal == "TERM" ? 130 : 137));
  const Exit resumed = compare("--timeout 0.2");
  CHECK(resumed.status == 1);
  CHECK_THAT(resumed.err, has_text("1 of 2 runs to do"));
  CHECK_THAT(resumed.out, has_text("0 (+1 failed)"));
  CHECK_THAT(shell("cat runs/*/runs.csv").out, has_text(",it timed out after 0.2 s\n"));
}

TEST_CASE_METHOD(Sweep, "a disk that fills up loses nothing") {
  // With a limit on file size, configs can be written but results cannot.
  CHECK(shell("trap '' XFSZ; ulimit -f 4; kinofleet compare e.json --out o").status == 1);
  CHECK(shell("ls o/runs/*/result.json*").out.empty());
  CHECK(compare("--out o").status == 0);
  CHECK(column("o/runs.csv", "status") == std::vector<std::string>(12, "ok"));
}

TEST_CASE_METHOD(Sweep, "every combination is checked before the first starts") {
  const auto [keys, message] = GENERATE(table<std::string, std::string>({
      {R"("vary": {"robots.count": [2, 99]})",
       "e.json, with robots.count 99: floors/base.json: robots.count: 99 robots are too many"},
      {R"("vary": {"robots.count": 2})", "vary.robots.count: expected a list"},
      {R"("vary": {"robots.count": [2, 2]})", "both called"},
      {R"("vary": {"seed": [1]})", "sets the seeds"},
      {R"("vary": {"planner.name": ["mass"]}, "baseline": "mas")", R"(did you mean "mass"?)"},
      {R"("seed": 3)", R"(did you mean "seeds"?)"},
      {R"("seeds": 60000, "vary": {"duration": [1, 2]})", "limit of 100000 runs"},
  }));
  use(keys);
  const Exit exit = compare("--out o");
  CHECK(exit.status == 2);
  CHECK_THAT(exit.err, has_text(message));
  CHECK_FALSE(exists(path("o")));
}

TEST_CASE_METHOD(Sweep, "a path that JSON cannot hold is refused before any run fails on it") {
  const Exit exit =
      shell(R"(old=$(printf 'caf\351'); mkdir $old; mv e.json floors $old; kinofleet compare $old/e.json)");
  CHECK(exit.status == 2);
  CHECK_THAT(exit.err, has_text("is not UTF-8"));
}

TEST_CASE("keys set for all runs reach into varied objects, but cannot undo them") {
  const auto parse = [](const std::string& set, const std::vector<Setting>& settings = {}) {
    const Json file =
        Json::parse(R"({"vary": {"planner": [{"name": "mass"}, {"name": "pp-adg"}]}, "set": {)" + set + "}}");
    return parse_experiment(file, "/studies/e.json", {settings, {}, {}, {}});
  };
  CHECK(parse(R"("planner.window": 77)").groups[1].config["planner"] ==
        Json{{"name", "pp-adg"}, {"window", 77}});
  CHECK(parse(R"("planner.command": ["x"])").groups[0].config["planner"]["folder"] == "/studies/.");
  CHECK_THROWS_WITH(parse(R"("planner.name": "mass")"), has_text("would undo what is varied"));
  CHECK_THROWS_WITH(parse("", {parse_setting("planner.name=mass")}), has_text("would undo what is varied"));
  CHECK_THROWS_WITH(parse(R"("planner": {})"), has_text("is varied too"));
}

TEST_CASE_METHOD(Sweep, "several keys can be varied together under one label") {
  write("wide.layout", "RR....R\n.S.S.S.\n.......\n...P...\n");
  const std::string sites = R"("site": [{"label": "old", "robots.count": 2},
      {"label": "new", "map": "wide.layout", "stations": [{"at": [3, 3], "name": "Mid"}]}])";
  use(R"("baseline": "new", "vary": {"planner.window": [20, 30], )" + sites + "}");
  REQUIRE(compare("--out out").status == 0);
  CHECK(column("out/runs.csv", "site") == std::vector<std::string>{"old", "new", "old", "new"});
  const std::vector<std::string> folders = column("out/runs.csv", "folder");
  CHECK(json("out/" + folders[0] + "/result.json")["robots"].size() == 2);
  CHECK(json("out/" + folders[1] + "/result.json")["robots"].size() == 3);
  CHECK(json("out/" + folders[1] + "/result.json")["stations"][0]["name"] == "Mid");

  CHECK_THAT(compare("--set robots.count=3").err, has_text("setting robots.count for all runs would undo"));
  use(R"("vary": {"robots.count": [1, 2], )" + sites + "}");
  CHECK_THAT(compare("").err, has_text("robots.count is varied both by robots.count and by site"));
}

TEST_CASE_METHOD(Sweep, "failed episodes are pointed out, and the runs of a program are done again") {
  use(R"("set": {"duration": 10}, "vary": {"planner": [{"name": "mass"},
         {"label": "broken", "name": "external", "command": ["/bin/sh", "-c", "exit 7"]}]})");
  const Exit first = compare("--out o");
  CHECK(first.status == 0);
  CHECK_THAT(first.err,
             has_text("broken: 2 of 2 episodes failed") && has_text("status 7") && !has_text("--force"));
  CHECK_THAT(read("o/report.html"), has_text("broken: 2 of 2 episodes failed"));
  CHECK_THAT(compare("--out o").err,
             has_text("their outside program may have changed") && has_text("1 of 2 runs to do"));
  CHECK_THAT(compare("--out o --force").err, has_text("2 of 2 runs to do"));

  const Exit forced_shard = compare("--out o --force --shard 1/2");
  CHECK(forced_shard.status == 2);
  CHECK_THAT(forced_shard.err, has_text("--force cannot go with --shard"));
}

TEST_CASE_METHOD(Sweep, "a one-shot planner that crashes is told from one that is too slow") {
  write("m.map", "type octile\nheight 1\nwidth 3\nmap\n...\n");
  write("m-random-1.scen", "version 1\n0 m.map 3 1 0 0 2 0 2\n");
  const auto errors_with = [&](const std::string& script, double time_limit) {
    const Json planner = {{"name", "external"}, {"command", {"sh", "-c", script}}};
    write("e.json", Json{{"base", {{"planner", planner}, {"time_limit", time_limit}}},
                         {"instances", {{"folder", "."}, {"scenarios", 1}, {"maps", {{"m", {1}}}}}}}
                        .dump());
    const Exit exit = shell("kinofleet compare e.json --out o");
    CHECK(exit.status == 0);
    return exit.err;
  };
  CHECK_THAT(errors_with("exit 7", 60),
             has_text("1 of 1 runs ended unsolved before") && has_text("status 7"));
  CHECK_THAT(read("o/report.html"), has_text("status 7"));
  CHECK_THAT(read("o/runs.csv"), has_text("status 7"));
  CHECK_THAT(errors_with("sleep 100", 0.2), !has_text("unsolved before"));
  CHECK_THAT(read("o/runs.csv"), has_text("the time limit was reached"));
}

TEST_CASE_METHOD(Sweep, "an empty path in an experiment is refused by its key") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {R"({"set": {"map": ""}})", "map: the path is empty"},
      {R"({"base": ""})", "base: expected a config"},
      {R"({"instances": {"folder": "", "maps": {"m": [1]}}})", "instances.folder: name the folder"},
  }));
  write("e.json", text);
  const Exit exit = shell("kinofleet compare e.json");
  CHECK(exit.status == 2);
  CHECK_THAT(exit.err, has_text(message));
}

TEST_CASE_METHOD(Sweep, "the report is one file, and labels stay text in it and in gnuplot") {
  use(R"json("title": "<script>x</script>", "baseline": {"planner": {"name": "pp-adg"}}, "vary": {"planner":
        [{"label": "\"`touch hit`' <script> 5%s $x_1^2 @m \\n"}, {"name": "pp-adg"}]})json");
  const Exit exit = shell("kinofleet compare e.json --out o --set execution.mode=graph");
  REQUIRE(exit.status == 0);
  CHECK_THAT(exit.err, !has_text("warning"));
  CHECK_THAT(exit.out, has_text("to that of pp-adg"));
  CHECK(shell("find . -name hit").out.empty());
  CHECK_THAT(read("o/report.html"),
             !has_text("<script") && has_text("data:image/svg+xml,") && !has_text("src=\"figures"));
  for (const std::string figure :
       {"throughput-1", "over-time-1", "time-shares-1", "waiting-1-1", "planning-time-1", "against-cpu-1"}) {
    CHECK_THAT(read("o/figures/" + figure + ".svg"), has_text("`touch hit`' &lt;script> 5%s $x_1^2 @m \\n"));
    CHECK(read("o/figures/" + figure + ".pdf").starts_with("%PDF"));
  }
}

TEST_CASE_METHOD(Sweep, "every figure is well-formed XML that shows its labels as typed") {
  use(R"json("set": {"duration": 30}, "vary": {"planner": [
      {"label": "option #1, $50 #77 λ ≤ 2"}, {"label": "a&b &amp; &#x41; ]]> <!-- \"x\""}]})json");
  write("check.py", R"(import glob, json, xml.etree.ElementTree as xml
labels = [planner["label"] for planner in json.load(open("e.json", "rb"))["vary"]["planner"]]
for file in sorted(glob.glob("o/figures/*.svg")):
    print(sum(label in "".join(xml.parse(file).getroot().itertext()) for label in labels), end=""))");
  CHECK_THAT(shell("kinofleet compare e.json --out o").err, !has_text("warning"));
  CHECK(shell("python3 check.py").out == "21122222211");  // Each map is of one planner.
}

TEST_CASE("a one-shot sweep counts unsolved instances against the success rate only") {
  const Sweep sweep;
  sweep.write("maps/line.map", "type octile\nheight 1\nwidth 4\nmap\n....\n");
  sweep.write("maps/line-random-1.scen", "version 1\n0 m 4 1 0 0 2 0 1\n0 m 4 1 1 0 3 0 1\n");
  sweep.write("maps/line-random-2.scen", "version 1\n0 m 4 1 0 0 2 0 1\n0 m 4 1 3 0 1 0 1\n");
  sweep.write("e.json",
              R"({"set": {"planner.restarts": 2}, "instances": {"scenarios": 2, "maps": {"line": [1, 2]}}})");
  REQUIRE(sweep.shell("kinofleet compare e.json --maps maps --out o").status == 0);
  CHECK(sweep.column("o/summary.csv", "solved_mean") == std::vector<std::string>{"1", "0.5"});
  CHECK(sweep.column("o/summary.csv", "relative_cost_mean")[0] == "1");
  CHECK(exists(sweep.path("o/figures/success-rate-1.svg")));
  CHECK(sweep.shell("kinofleet solve --config o/" + sweep.column("o/runs.csv", "folder")[2] + "/config.json")
            .status == 0);
}

TEST_CASE_METHOD(Sweep, "a map without scenario files gets drawn ones, which can be run again") {
  write("maps/room.map", "type octile\nheight 3\nwidth 6\nmap\n....@.\n....@.\n....@.\n");
  write("e.json", R"({"instances": {"scenarios": 3, "maps": {"room": [3]}, "drawn": ["room"]}})");
  REQUIRE(compare("--maps maps --out o --check").status == 0);
  const auto costs = column("o/runs.csv", "sum_of_arrival_times");
  CHECK(column("o/runs.csv", "solved") == std::vector<std::string>(3, "1"));
  CHECK(costs[0] != costs[1]);
  REQUIRE(
      shell("kinofleet solve --out again --config o/" + column("o/runs.csv", "folder")[1] + "/config.json")
          .status == 0);
  CHECK(json("again/result.json")["sum_of_arrival_times"] == std::stod(costs[1]));
}

TEST_CASE_METHOD(Sweep, "each job, and the program that it starts, keeps to cores of its own") {
  use(R"("seeds": 2, "set": {"duration": 1, "planner": {"name": "external",
         "command": ["sh", "-c", "grep Cpus_allowed_list /proc/self/status >> cores.txt"]}})");
  REQUIRE(shell("kinofleet compare e.json --out o --jobs 2").status == 0);
  const bool has_whole_cores =
      available_cores() >= 2 && read_group_limits().cores >= std::thread::hardware_concurrency();
  CHECK(shell("sort -u cores.txt | wc -l").out == (has_whole_cores ? "2\n" : "1\n"));
}

TEST_CASE("a control group's tightest limits count, in either version") {
  const Sandbox sandbox;
  const auto limits = [&](const std::string& membership) {
    sandbox.write("cgroup", membership);
    const GroupLimits found = read_group_limits(sandbox.path("cgroup"), sandbox.path("fs"));
    return std::pair(found.cores, found.bytes);
  };
  sandbox.write("fs/jobs/cpu.max", "250000 100000\n");
  sandbox.write("fs/jobs/memory.max", "9000\n");
  sandbox.write("fs/jobs/7/cpu.max", "max 100000\n");
  sandbox.write("fs/jobs/7/memory.max", "max\n");
  sandbox.write("fs/jobs/7/memory.high", "7000\n");
  CHECK(limits("0::/jobs/7\n") == std::pair<double, std::size_t>(2.5, 7000));
  sandbox.write("fs/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
  sandbox.write("fs/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
  sandbox.write("fs/cpu,cpuacct/a/cpu.cfs_quota_us", "50000\n");
  sandbox.write("fs/cpu,cpuacct/a/cpu.cfs_period_us", "100000\n");
  sandbox.write("fs/memory/memory.limit_in_bytes", "5000\n");
  CHECK(limits("4:cpu,cpuacct:/a\n3:memory:/unseen\n") == std::pair<double, std::size_t>(0.5, 5000));
  CHECK(limits("4:cpuacct,cpu:/a\n").first == 0.5);
}

TEST_CASE("the shipped experiments are valid") {
  int experiments = 0;
  for (const auto& entry : std::filesystem::directory_iterator(source_path("configs"))) {
    const Json file = entry.is_regular_file() ? read_config(entry.path()) : Json();
    if (!file.contains("vary")) continue;
    const Experiment experiment = parse_experiment(file, entry.path(), {{}, {}, "maps", 1});
    if (!experiment.one_shot)
      CHECK(plan_sweep(experiment, builtin_registry()).runs.size() == experiment.groups.size());
    ++experiments;
  }
  CHECK(experiments >= 10);
}

TEST_CASE_METHOD(Sweep, "ratios and ranks are of the experiment's metric") {
  use(R"("set": {"orders.skus": 10, "duration": 200}, "metric": "orders.units_per_hour",
         "vary": {"orders.pick": [30, 10]})");
  const Exit sweep = compare("--out o");
  REQUIRE(sweep.status == 0);
  const auto units = column("o/runs.csv", "orders.units_per_hour");
  CHECK(std::stod(column("o/summary.csv", "ratio_mean").at(1)) ==
        Approx(std::stod(units.at(1)) / std::stod(units.at(0))));
  CHECK(std::stod(units[1]) > 2 * std::stod(units[0]));
  CHECK_THAT(read("o/summary.md"), has_text("rank") && has_text("pile-on"));

  use(R"("metric": "orders.pile_on")");
  CHECK_THAT(compare("--out p").err, has_text(R"(metric: no run's config has "orders")"));
  use(R"("metric": "orders.unit_per_hour")");
  CHECK_THAT(compare("--out p").err, has_text(R"(did you mean "orders.units_per_hour"?)"));
}

}  // namespace
}  // namespace kinofleet
