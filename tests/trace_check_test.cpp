#include "kinofleet/sim/record/trace_check.hpp"

#include <sstream>

#include <boost/algorithm/string/replace.hpp>

#include "kinofleet/sim/model/error.hpp"
#include "support/catch.hpp"

namespace kinofleet {
namespace {

constexpr const char* kValid =
    R"({"format":"kinofleet-trace","version":1,"cell_size":1,"map":[".....",".@..."],)"
    R"("limits":{"max_speed":2,"acceleration":0.5,"deceleration":0.5,"turn_90":1,"turn_180":1.8},)"
    R"("robots":[{"at":[0,0],"heading":"E"},{"at":[4,1],"heading":"W"}],"shelves":[[2,0]],"stations":[[3,0]]}
{"robot":0,"do":"move","start":0,"to":[2,0],"phases":[[2,0.5],[2,-0.5]]}
{"robot":0,"do":"attach","start":4,"end":6,"shelf":0}
{"robot":1,"do":"blink","colour":"red"}
{"robot":0,"do":"move","start":6,"to":[3,0],"bezier":{"duration":3.5,"points":[0,0,1,1]}}
{"robot":0,"do":"turn","start":9.5,"end":10.5,"to":"S"}
{"robot":0,"do":"serve","start":10.5,"end":12}
{"robot":1,"do":"move","start":1,"to":[2,1],"phases":[[2,0.5],[2,-0.5]]}
{"robot":1,"do":"turn","start":5,"end":6,"to":"N"}
{"robot":1,"do":"move","start":9.5,"to":[2,0],"phases":[[1,0.5],[1,0],[1,-0.5]]}
{"do":"end","time":12,"goals":2}
)";

std::string fault_with(const std::string& original, const std::string& planted) {
  std::string trace = kValid;
  trace.replace(trace.find(original), original.size(), planted);
  std::istringstream in(trace);
  return check_trace(in, "t").fault.value_or("none");
}

TEST_CASE("the checker accepts a valid trace, and skips what it does not know") {
  CHECK(fault_with("", "") == "none");
}

TEST_CASE("a trace may have any line ends, but no key twice") {
  for (const char* line_end : {"\r\n", "\r", " \n\n"}) {
    std::istringstream in(boost::replace_all_copy(std::string(kValid), "\n", line_end));
    CHECK(check_trace(in, "t").fault.value_or("none") == "none");
  }
  CHECK_THAT(fault_with(R"("start":4,)", R"("start":3,"start":4,)"),
             has_text(R"(the key "start" is given twice)"));
}

TEST_CASE("the checker rejects each kind of planted fault") {
  const auto [original, planted, fault] = GENERATE(table<std::string, std::string, std::string>({
      {R"("start":9.5,"to":[2,0])", R"("start":9.3,"to":[2,0])", "robots 0 and 1 collide in cell [2, 0]"},
      {"[4,1]", "[1,1]", "robot 1 starts off the floor"},
      {R"("W"}])", R"("W"},{"at":[4,1],"heading":"N"}])", "collide in cell [4, 1]"},
      {"[[2,0]]", "[[2,0],[3,0]]", "shelves 1 and 0 collide"},
      {R"("stations")", R"("storage":[[2,0],[3,0]],"x")", "no station here"},
      {R"([".....")", R"([".@...")", "t:2: robot 0, move: it drives into the blocked cell [1, 0]"},
      {R"("max_speed":2)", R"("max_speed":0.9)", "speed leaves the range"},
      {R"("acceleration":0.5)", R"("acceleration":0.45)", "acceleration leaves the range"},
      {R"("deceleration":0.5)", R"("deceleration":0.45)", "acceleration leaves the range"},
      {R"("duration":3.5)", R"("duration":3.4)", "t:5: robot 0, move: the acceleration"},
      {R"("robots")",
       R"("loaded_limits":{"max_speed":0.3,"acceleration":1,"deceleration":1,"turn_90":1,"turn_180":1},"robots")",
       "t:5: robot 0, move: the speed"},
      {"[[1,0.5],[1,0],[1,-0.5]]", "[[2,0.5]]", "rest to rest"},
      {"[[1,0.5],[1,0],[1,-0.5]]", "[[1,0.5],[0.9,0],[1,-0.5]]", "but the move is 1 m long"},
      {"[[1,0.5],[1,0],[1,-0.5]]", "[[1,0.5],[2,0],[-1,0],[1,-0.5]]", "negative length"},
      {R"("to":[2,1])", R"("to":[2,0])", "not straight ahead"},
      {R"("start":5,"end":6)", R"("start":5,"end":5.9)", "turn is too fast"},
      {R"("start":4,)", R"("start":3.9,)", "before the previous action ends"},
      {R"("end":12})", R"("end":10})", "ends before it starts"},
      {"[[2,0]]", "[[4,0]]", "the shelf is not here"},
      {R"("attach")", R"("visit")", "carries no shelf"},
      {R"("serve")", R"("attach","shelf":0)", "already carries"},
      {R"("goals":2)", R"("goals":3)", "claims 3 goals, but the actions show 2"},
      {R"({"do":"end","time":12,"goals":2})", "", "cut short"},
      {R"("robot":1,"do":"turn")", R"("robot":2,"do":"turn")", "t:9: there is no robot 2"},
      {R"("red"})", "", "t:4: not valid JSON"},
  }));
  CHECK_THAT(fault_with(original, planted), has_text(fault));
}

TEST_CASE("the checker keeps loaded robots out of other storage cells") {
  const std::string layout = R"("shelves":[[0,0]],"storage":[[0,0],[1,0]],"stations":[[3,0]]}
{"robot":0,"do":"attach","start":0,"end":0,"shelf":0})";
  CHECK_THAT(fault_with(R"("shelves":[[2,0]],"stations":[[3,0]]})", layout),
             has_text("through the storage cell [1, 0]"));
}

TEST_CASE("what is no trace is bad input, not an invalid trace") {
  CHECK_THROWS_AS(fault_with("kinofleet-trace", "other"), InputError);
  CHECK_THROWS_WITH(fault_with(R"("version":1)", R"("version":4)"), has_text("versions 1 to 3, not 4"));
}

}  // namespace
}  // namespace kinofleet
