#include <fmt/format.h>

#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

class Oblong : public Sandbox {
 public:
  /// It also checks the trace.
  [[nodiscard]] Json result_of(const std::string& config, const std::string& options = "") const {
    write("c.json", config);
    const Exit exit = shell("kinofleet run c.json --out o --force " + options +
                            " >&2 && kinofleet check o/trace.jsonl >&2");
    INFO(exit.err);
    REQUIRE(exit.status == 0);
    return Json::parse(read("o/result.json"));
  }
};

TEST_CASE_METHOD(Oblong, "a robot's times along both axes are those of the closed form") {
  const std::string planner = GENERATE("mass", "mass-lns", "pp-adg", "pibt-adg");
  const double top_speed = GENERATE(2.0, 0.5);
  write("goals.csv", "x,y\n9,0\n9,9\n9,0\n0,0\n");
  std::vector<std::string> rows(10, "@@@@@@@@@.");
  rows[0] = "R.........";
  const Json config = {{"map", {{"rows", rows}}},
                       {"cell_size", {1.25, 1.05}},
                       {"duration", 200},
                       {"planner", {{"name", planner}, {"window", 100}}},
                       {"robots", {{"heading", "E"}}},
                       {"zones", {{{"area", {0, 0, 9, 9}}, {"max_speed", top_speed}}}},
                       {"tasks", {{"kind", "file"}, {"file", "goals.csv"}, {"assigner", "round-robin"}}}};
  const Json result = result_of(config.dump());
  const auto seconds = [&](double metres) { return metres / top_speed + top_speed / 0.5; };
  CHECK(result["per_goal"]["metres"].get<double>() * 2 == Approx(9 * 1.25 + 9 * 1.05));
  CHECK(result["robots"][0]["driving"].get<double>() / 2 ==
        Approx(seconds(9 * 1.25) + seconds(9 * 1.05)).margin(1e-3));
  CHECK(result["floor"]["square_metres"] == 19 * 1.3125);
  CHECK_THAT(read("o/trace.jsonl"), has_text(R"("version":3)") && has_text(R"("cell_size":[1.25,1.05])"));
}

TEST_CASE_METHOD(Oblong, "a floor and its transpose have the same free-flow count") {
  const auto free_flow = [&](const char* keys, const char* goals) {
    write("goals.csv", goals);
    return result_of(fmt::format(
        R"({{"duration": 2000, "tasks": {{"kind": "file", "file": "goals.csv", "repeat": true, "assigner": "round-robin"}}, {}}})",
        keys))["free_flow_goals"];
  };
  const Json wide = free_flow(
      R"("map": {"rows": ["R.......", ".@@.@@..", "........"]}, "cell_size": [2, 0.8], "robots": {"heading": "E"})",
      "x,y\n7,2\n3,1\n0,2\n");
  const char* const tall =
      R"("map": {"rows": ["R..", ".@.", ".@.", "...", ".@.", ".@.", "...", "..."]}, "robots": {"heading": "S"}, "cell_size": )";
  CHECK(wide == free_flow((tall + std::string("[0.8, 2]")).c_str(), "x,y\n2,7\n1,3\n2,0\n"));
  CHECK(wide < free_flow((tall + std::string("[2, 0.8]")).c_str(), "x,y\n2,7\n1,3\n2,0\n"));
}

TEST_CASE_METHOD(Oblong, "our planners work on rectangular cells, with halts, zones and batteries") {
  const std::string planner = GENERATE("mass", "mass-lns", "pp-adg", "pibt-adg");
  const std::string more =
      GENERATE("", "--set execution.delays.rate=0.02", "--set robots.turn_180=0 --set robots.turn_90=0");
  const Json result = result_of(
      R"({"map": {"rows": ["RRRR...C", ".SS.SS..", ".SS.SS..", "........", "........", ".P....P."]}, "battery": {},
      "cell_size": [0.7, 1.6], "duration": 200, "zones": [{"area": [2, 3, 4, 4], "max_speed": 0.4}]})",
      "--set planner.name=" + planner + " " + more);
  CHECK(result["failed_episodes"] == 0);
  CHECK(result["goals"] > 10);
}

TEST_CASE_METHOD(Oblong, "a planner that cannot allow for rectangular cells is refused by name") {
  const std::string run = "kinofleet run sparse --set 'cell_size=[1.25,1.05]' --set planner.name=";
  CHECK_THAT(shell(run + "sipp-ip").err, has_text("sipp-ip needs square cells"));
  CHECK_THAT(shell(run + R"(external --set planner.answers=plans --set 'planner.command=["/bin/true"]')").err,
             has_text("set planner.rectangular to true"));
}

}  // namespace
}  // namespace kinofleet
