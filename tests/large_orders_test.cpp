// Orders of very different sizes: balance, sharing, cases and faces.

#include <sstream>

#include <fmt/format.h>

#include "kinofleet/sim/record/trace_check.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

constexpr const char* kThreeStations =
    "..R.R.R.R.R.R.R.R.\n..................\n.SS.SS.SS.SS.SS.S.\n.SS.SS.SS.SS.SS.S.\n.SS.SS.SS.SS.SS.S.\n"
    ".SS.SS.SS.SS.SS.S.\n..................\n..................\n...P.....P.....P..\n";

/// Rows for 20 minutes of picking, at 3 s a unit.
std::string large_order(const std::string& name, int due, int lines = 40) {
  std::string rows;
  for (int line = 0; line < lines; ++line) rows += fmt::format("{0},{0}{1},10,0,{2}\n", name, line, due);
  return rows;
}

struct ThreeStations : Sandbox {
  [[nodiscard]] Json day(const std::string& rows, const std::string& options = "") const {
    write("f.layout", kThreeStations);
    write("o.csv", "order,sku,quantity,release,due\n" + rows);
    write("c.json", R"({"map": "f.layout", "orders": {"file": "o.csv", "pick": 3}})");
    const Exit exit =
        shell("kinofleet run c.json --force --out o " + options + " && kinofleet check o/trace.jsonl");
    INFO(exit.out << exit.err);
    REQUIRE(exit.status == 0);
    return json("o/result.json");
  }
};

TEST_CASE_METHOD(ThreeStations, "large orders go to different stations") {
  const Json result = day(large_order("a", 2400) + large_order("b", 2400) + large_order("c", 2400),
                          GENERATE("", "--set orders.slots=1"));
  CHECK(result["orders"]["last_completed"] < 1800);
  for (const Json& station : result["stations"]) CHECK(station["units"] == 400);
}

TEST_CASE_METHOD(ThreeStations, "an urgent order does not starve behind large ones") {
  std::string rows = "u,a7,1,900,1400\nu,x,1,900,1400\n";
  for (const char* name : {"a", "b", "c"}) rows += large_order(name, 9000, 80);
  CHECK(day(rows, fmt::format("--seed {}", GENERATE(range(0, 4))))["orders"]["late"] == 0);
}

TEST_CASE_METHOD(ThreeStations, "a shared order is one order, finished when its parts are merged") {
  const std::string rows = GENERATE(large_order("a", 9000, 80), std::string("a,x,800,0,9000\n"));
  const std::string rule = GENERATE("joint", "matching");
  const Json result = day(rows,
                          "--report --set orders.split=600 --set orders.merge=100 --set orders.per_order=7 "
                          "--set orders.order_rule=" +
                              rule);
  const Json& orders = result["orders"];
  CHECK(orders["completed"] == 1);
  CHECK(orders["shared"] == 1);
  CHECK(orders["lines"] == orders["file"]["lines"]);
  CHECK(orders["last_completed"] < 1600);
  double seconds = 0;
  for (const Json& station : result["stations"]) seconds += station["picker_seconds"].get<double>();
  CHECK(seconds == Approx(800 * 3 + 7));
  double last_pick = 0;
  for (const std::string trace = read("o/trace.jsonl"); const std::string_view line : split(trace, '\n')) {
    if (line.starts_with(R"({"do":"pick")"))
      last_pick = std::max<double>(last_pick, Json::parse(line)["end"]);
  }
  CHECK(orders["last_completed"].get<double>() == Approx(last_pick + 100));
  CHECK(std::ranges::count(read("o/orders.csv"), '\n') == 2);
  CHECK_THAT(read("o/trace.jsonl"), has_text(R"("version":3)"));
  CHECK(day(rows, "--set orders.split=2500")["orders"]["shared"] == 0);
}

TEST_CASE_METHOD(ThreeStations, "the verdict names a large order, and the what-ifs bear it out") {
  CHECK(day(large_order("a", 2000, 80))["orders"]["limit"] == "large_orders");
  const Json result = day(large_order("a", 2000, 80), "--what-if --seeds 2");
  CHECK(result["orders"]["limit"] == "large_orders");
  CHECK(result["what_if"][0]["measure"] == "orders.seconds_late");
  CHECK(result["what_if"][0]["gain"] == 1);
  CHECK(day(large_order("a", 2000, 80),
            "--set orders.split=" + result["what_if"][0]["set"]["orders.split"].dump())["orders"]["late"] ==
        0);
}

/// One shelf at one station. Returns its stay there, and the trace.
std::pair<double, std::string> one_stay(const std::string& stock, const std::string& rows,
                                        const std::string& keys) {
  const Sandbox box;
  box.write("s.csv", "x,y,sku,quantity,face\n" + stock);
  box.write("o.csv", "order,sku,quantity\n" + rows);
  const Finished run = run_checked(
      box.load("R.S.P\n", {R"(orders={"file": "o.csv", "stock": "s.csv", "pick": 4, )" + keys + "}"}));
  double stay = 0;
  for (const TraceAction& action : run.actions())
    stay += action.kind == ActionKind::serve ? action.end - action.start : 0;
  return {stay, run.trace};
}

std::string fault_with(std::string trace, const std::string& from, const std::string& to) {
  std::istringstream in(trace.replace(trace.find(from), from.size(), to));
  return check_trace(in, "t").fault.value_or("none");
}

TEST_CASE("a line takes a pick for each case that is begun") {
  const auto [stay, trace] = one_stay("2,0,a,50,0\n2,0,b,50,0\n", "o,a,13\no,b,6\n",
                                      R"("hold": 4, "per_line": 5, "units_per_pick": 6)");
  CHECK(stay == Approx((3 + 1) * 4 + 2 * 5));
  CHECK_THAT(fault_with(trace, R"("units_per_pick":6)", R"("units_per_pick":5)"), has_text("too many units"));
}

TEST_CASE("a shelf is turned once for each further face, while the picker finishes") {
  const std::string stock = "2,0,a,1,0\n2,0,a,1,2\n2,0,b,9,2\n2,0,c,9,0\n2,0,d,9,3\n";
  const auto [stay, trace] =
      one_stay(stock, "o,b,1\no,a,2\no,d,1\no,c,1\n", R"("hold": 1, "faces": 4, "turn_shelf": 10)");
  // Five picks, of which the last holds the shelf for 1 s. A turn takes 7 s more than the rest of a pick.
  CHECK(stay == Approx(4 * 4 + 1 + 2 * 7));
  CHECK_THAT(fault_with(trace, R"("turn_shelf":10)", R"("turn_shelf":11)"), has_text("turned too fast"));
  CHECK_THAT(fault_with(trace, R"("d",9,3])", R"("d",9,1])"), has_text("not on the shelf"));
}

}  // namespace
}  // namespace kinofleet
