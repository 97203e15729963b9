#include <regex>

#include "kinofleet/tools/studies/compare/why_it_wins.hpp"
#include "kinofleet/tools/views/report/paper_table.hpp"
#include "support/sweep.hpp"

namespace kinofleet {
namespace {

/// Two planners, each with these throughputs by seed.
struct MadeUpStudy {
  explicit MadeUpStudy(const std::vector<std::vector<double>>& throughputs)
      : experiment(parse_experiment(Json::parse(R"({"vary": {"planner": [{"label": "a"}, {"label": "b"}]}})"),
                                    "e.json", {})) {
    for (const std::vector<double>& values : throughputs) {
      GroupResults& group = results.emplace_back();
      for (const double value : values) {
        group.rows.emplace_back();
        if (value > 0)
          group.rows.back().measures = {
              {"throughput", value}, {"per_goal.metres", 9}, {"per_goal.seconds.turning", 1 / value}};
      }
    }
  }

  [[nodiscard]] std::string latex() const {
    const Presentation presentation(experiment);
    return PaperTable(presentation.usual_table(), presentation, results).latex();
  }

  [[nodiscard]] std::vector<std::string> sentences() const {
    return why_it_wins(experiment, Presentation(experiment), results);
  }

  Experiment experiment;
  std::vector<GroupResults> results;
};

TEST_CASE("the best is in bold, and only a lead beyond the noise is a win") {
  const MadeUpStudy paired({{1, 2, 3}, {1.1, 2.1, 3.1}});
  CHECK_THAT(paired.latex(), has_text(R"(\textbf{2.100})") && !has_text("dagger"));
  const MadeUpStudy noisy({{1, 2, 3}, {1.5, 1.6, 3.2}});
  CHECK_THAT(noisy.latex(), has_text(R"(2.000$^\dagger$)"));
  CHECK(noisy.sentences().empty());
  CHECK(MadeUpStudy({{1}, {2}}).sentences().empty());
  CHECK_THAT(MadeUpStudy({{1, 1}, {2, 2}}).sentences().at(0),
             has_text("b beats a") && has_text("0.5 s in turning"));

  const MadeUpStudy one_gives_up({{1, 2, 3}, {0, 0, 3}});
  CHECK_THAT(one_gives_up.latex(),
             has_text(R"(\textbf{2.000})") && has_text(R"(3.000\textsuperscript{(1)})"));
  CHECK(decimals_for(0.0051, 2) == 4);
  CHECK(decimals_for(34.17, 2) == 2);
}

TEST_CASE_METHOD(Sweep, "the sentence names the true cause") {
  const auto [worse, cause] = GENERATE(table<std::string, std::string>({
      {R"("map": "long.layout")", R"(they save [0-9.]+ s in cruising \([0-9.]+ fewer metres\))"},
      {R"("map": "bends.layout")", R"(they save [0-9.]+ s in starting and stopping \([0-9.]+ fewer stops\))"},
      {R"("calendar": [{"from": 100, "until": 700, "stations": "all"}])",
       R"(they save [0-9.]+ s in waiting \()"},
  }));
  write("short.layout", "@S@@@@@@@@@@@\nR...........P\n");
  write("long.layout", "@S" + std::string(60, '@') + "\nR" + std::string(60, '.') + "P\n");
  write("bends.layout", "@S@...@...@@@\nR...@...@...P\n");
  write(
      "e.json",
      R"({"base": {"map": "short.layout", "duration": 1500}, "seeds": 3, "vary": {"floor": [{"label": "plain"}, {"label": "worse", )" +
          worse + "}]}}");
  const Exit exit = compare("--out o");
  INFO(exit.out << exit.err);
  CHECK_THAT(exit.out, has_text("plain beats worse"));
  CHECK(std::regex_search(exit.out, std::regex(cause)));
}

TEST_CASE_METHOD(Sweep, "per_goal is what the trace gives") {
  const std::string planner = GENERATE("mass", "mass-lns", "pp-adg", "pibt-adg", "sipp-ip");
  REQUIRE(shell("kinofleet run floors/base.json --out o --set planner.name=" + planner).status == 0);
  write("check.py", R"(import json
result = json.load(open("o/result.json"))
header, *lines = map(json.loads, open("o/trace.jsonl"))
each, goals = result["per_goal"], result["goals"]
begun = [line for line in lines if line.get("start", 120) < 120]
moves = sum(line["do"] == "move" for line in begun)
turns = [line for line in begun if line["do"] == "turn"]
print(0 <= moves - round(each["stops"] * goals) <= 3, 0 <= len(turns) - round(each["turns"] * goals) <= 3,
      abs(sum(min(turn["end"], 120) - turn["start"] for turn in turns) - each["seconds"]["turning"] * goals) < 1e-3,
      abs(sum(each["seconds"].values()) * goals - 3 * 120) < 1e-3,
      abs(sum(each["waiting_by_reason"].values()) - each["seconds"]["waiting"]) < 1e-3,
      abs(each["metres"] / header["limits"]["max_speed"] - each["seconds"]["cruising"]) < 1e-3))");
  CHECK(shell("python3 check.py").out == "True True True True True True\n");
}

TEST_CASE_METHOD(Sweep, "report applies a changed request, and drops what is no longer asked for") {
  const std::string study =
      R"({"set": {"duration": 30, "robots.count": 3}, "seeds": 2, "vary": {"base": ["sparse", "floors/base.json"],
      "planner.window": [20, 40], "planner": [{"name": "mass"}, {"name": "pp-adg"}]}, )";
  write("e.json", study + R"("tables": [{"name": "first"}]})");
  REQUIRE(compare("--out o").status == 0);
  CHECK(column("o/summary.csv", "base")[7] == "base");
  CHECK_THAT(read("o/tables/first.tex"), has_text("mass & pp-adg") && has_text("sparse & 20"));

  write("e.json", study + R"json("labels": {"planner.window": "Horizon {s}", "mass": "MASS"},
      "tables": [{"name": "second", "rows": "planner", "columns": "base", "values": ["goals"], "only": {"planner.window": 40}}],
      "figures": [{"name": "gain", "ratio": true, "panels": "base", "y_range": [0.5, 1.5]}]})json");
  const Exit exit = shell("kinofleet report o");
  CHECK_THAT(exit.err, !has_text("gnuplot"));
  CHECK_FALSE(exists(path("o/tables/first.tex")));
  CHECK_THAT(read("o/tables/second.tex"),
             has_text("sparse & base") && has_text("\nMASS & ") && !has_text("Horizon"));
  CHECK_THAT(read("o/figures/gain.svg"), has_text("Horizon {s}") && has_text("MASS (baseline)"));
  CHECK_THAT(read("o/figures/gain.gp"), has_text("[0.5:1.5]"));
}

TEST_CASE_METHOD(Sweep, "a bad request is refused before any run") {
  const auto [request, message] = GENERATE(table<std::string, std::string>({
      {R"("tables": [{"name": "../t"}])", "expected a name for its file"},
      {R"("tables": [{"name": "t"}, {"name": "T"}])", "is used twice"},
      {R"("tables": [{"name": "t", "rows": "planer"}])", R"(did you mean "planner")"},
      {R"("tables": [{"name": "t", "rows": "planner", "columns": "planner"}])", "already has another use"},
      {R"("figures": [{"name": "f", "y": "througput"}])", R"(did you mean "throughput")"},
      {R"("figures": [{"name": "f", "y_range": [2, 1]}])", "the least and the most"},
      {R"("figures": [{"name": "f", "only": {"planner": "lns"}}])", R"(has no "lns")"},
      {R"("figures": [{"name": "ratio-1"}])", "one of the usual figures"},
      {R"("labels": {"planer": "P"})", "planer"},
  }));
  use(R"("vary": {"planner": [{"name": "mass"}, {"name": "pp-adg"}]}, )" + request);
  CHECK_THAT(compare("--out o").err, has_text(message));
  CHECK_FALSE(exists(path("o")));
}

}  // namespace
}  // namespace kinofleet
