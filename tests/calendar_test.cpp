// Breaks, closed areas and robots that are off duty.

#include <sstream>

#include <fmt/format.h>

#include "kinofleet/sim/record/trace_check.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

/// The aisle [4, 2] to [4, 4] is the only way to the shelves on its left.
constexpr const char* kAisles =
    "R.R.R.R.R.R\n"
    "...........\n"
    "@@@S.SS.SS.\n"
    "@@@S.SS.SS.\n"
    "@@@S.SS.SS.\n"
    "...........\n"
    "@@P@@@@P@I@\n";
constexpr const char* kHall =
    "R.R.R.R.R.R\n...........\n.SS.SS.SS..\n.SS.SS.SS..\n...........\n...........\n@@P@@@@P@I@\n";

std::vector<TraceGoods> goods_of(const Finished& run, TraceGoods::Kind kind) {
  std::istringstream in(run.trace);
  TraceReader reader(in, "t");
  while (reader.next()) continue;
  std::vector<TraceGoods> goods = reader.take_goods();
  std::erase_if(goods, [&](const TraceGoods& each) { return each.kind != kind; });
  return goods;
}

std::int64_t count_actions(const Finished& run, ActionKind kind, double from, double until, int robot = -1) {
  return std::ranges::count_if(run.actions(), [&](const TraceAction& action) {
    return action.kind == kind && action.start >= from && action.start < until &&
           (robot < 0 || action.robot == robot);
  });
}

TEST_CASE("a schedule joins spells that touch, and repeats the daily ones") {
  Schedule schedule;
  schedule.add_repeating({16 * kHour, 26 * kHour}, kDay, {});
  schedule.add({kHour, 3 * kHour});
  schedule.add({5 * kHour, 6 * kHour});
  schedule.add({4 * kHour, 5 * kHour});
  CHECK(schedule.spells_in({0, 2 * kDay}) ==
        std::vector<Interval>{
            {0, 3 * kHour}, {4 * kHour, 6 * kHour}, {16 * kHour, 26 * kHour}, {40 * kHour, 50 * kHour}});
  CHECK(schedule.open_time({2 * kHour, kDay}) == 11 * kHour);
  CHECK(schedule.covers(4 * kHour));
  CHECK(!schedule.covers(6 * kHour));
  schedule.add_repeating({2 * kHour, 16 * kHour}, kDay, {});
  CHECK(schedule.next(kHour) == Interval{kHour, kForever});
}

TEST_CASE_METHOD(Sandbox, "a bad calendar is refused with the key and the cause") {
  const auto [entry, start, message] = GENERATE(table<std::string, std::string, std::string>({
      {R"("from": 1, "until": 2, "stations": ["Pik 1"])", "",
       R"(has no station "Pik 1"; did you mean "Pick 1"?)"},
      {R"("from": 1, "until": 2, "stations": [[6, 2]])", "", "has no station at [6, 2]"},
      {R"("from": 1, "until": 2, "stations": [2, 6])", "", "calendar[0].stations: expected names or cells"},
      {R"("from": 1, "until": 2, "area": [0, 0, 11, 2])", "", "calendar[0].area: [0,0,11,2] is off the map"},
      {R"("from": 1, "until": 2, "area": [3, 0, 1, 2])", "", "the lower numbers come first"},
      {R"("from": 1, "until": 2, "area": [3, 0, 1.5])", "", "four whole numbers"},
      {R"("from": 1, "until": 2, "robots": [6])", "", "calendar[0].robots: there is no robot 6"},
      {R"("from": 1, "until": 2)", "", R"(an entry needs "stations", "area" or "robots")"},
      {R"("from": 1, "to": 2, "robots": [0])", "", "calendar[0].to: unknown key"},
      {R"("from": 1, "robots": [0])", "", R"(calendar[0].until: an entry needs "from" and "until")"},
      {R"("from": 9, "until": 2, "robots": [0])", "",
       "calendar[0].until: from 9 until 2 ends before it begins"},
      {R"("from": "2026-03-02 12:00", "until": "2026-03-02 11:00", "robots": [0])", "2026-03-02",
       "ends before it begins"},
      {R"("from": "12:00", "until": "12:30", "robots": [0])", "",
       R"(calendar[0].from: "12:00" is by the clock, so the config needs a "start")"},
      {R"("from": "2026-03-02 12:00", "until": 9, "robots": [0])", "06:00", R"(needs a "start" with a date)"},
      {R"("from": "12:00", "until": 9, "robots": [0])", "06:00", "mixes a time for every day"},
      {R"("from": "12:00", "until": "12:60", "robots": [0])", "06:00", "calendar[0].until: expected a time"},
      {R"("from": "3/2/2026", "until": "4/2/2026", "robots": [0])", "2026-01-01",
       "may have the day or the month first"},
  }));
  std::vector<std::string> settings = {R"(stations=[{"at": [2, 6], "name": "Pick 1"}])",
                                       "calendar=[{" + entry + "}]"};
  if (!start.empty()) settings.push_back("start=" + start);
  CHECK_THROWS_WITH(load(kHall, settings), has_text(message));
}

TEST_CASE_METHOD(Sandbox, "daily times wrap past midnight, and hold from the start") {
  const LoadedConfig config = load(
      kHall, {"start=2026-03-02 05:00", R"(calendar=[{"from": "22:00", "until": "06:00", "robots": [1]}])"});
  CHECK(config.scenario.calendar().off_duty(1).spells_in({0, kDay}) ==
        std::vector<Interval>{{0, kHour}, {17 * kHour, 25 * kHour}});
  CHECK_THROWS_WITH(
      load(kHall, {"execution.mode=timed", R"(calendar=[{"from": 1, "until": 9, "area": [1, 1, 1, 1]}])"}),
      has_text("this calendar needs"));
}

TEST_CASE_METHOD(Sandbox, "a break at a saturated station costs its length, within one visit of a shelf") {
  const std::string planner = GENERATE("mass", "pibt-adg");
  const std::string rule = GENERATE("joint", "matching", "none");
  const int length = GENERATE(60, 1800);
  CAPTURE(planner, rule, length);
  std::vector<std::string> settings = {
      "duration=3600", "planner.name=" + planner, R"(stations=[{"at": [7, 6], "share": 0}])",
      rule == "none"
          ? "tasks.serve=60"
          : fmt::format(
                R"(orders={{"skus": 10, "pick": 30, "hold": 1, "replenish": false, "order_rule": "{}"}})",
                rule)};
  const auto output = [&] {
    const Finished run = run_checked(load(kHall, settings));
    CHECK(run.metrics.stalls.empty());
    return static_cast<double>(run.metrics.orders ? run.metrics.orders->units()
                                                  : count_actions(run, ActionKind::serve, 0, 3600));
  };
  const double usual = output();
  settings.push_back(
      fmt::format(R"(calendar=[{{"from": 900, "until": {}, "stations": [[2, 6]]}}])", 900 + length));
  CHECK(output() == Approx(usual * (3600 - length) / 3600).margin(1.5));
}

TEST_CASE_METHOD(Sandbox, "orders leave a station that closes for the night, and no new one goes there") {
  const std::string rule = GENERATE("joint", "oldest");
  std::string orders = "order,sku,quantity\n";
  for (int order = 0; order < 20; ++order) orders += fmt::format("{0},a{0},4\n{0},b{0},4\n", order);
  write("o.csv", orders);
  const Finished run = run_checked(
      load(kHall, {"duration=orders", "start=21:55",
                   fmt::format(R"(orders={{"file": "o.csv", "slots": 3, "order_rule": "{}"}})", rule),
                   R"(calendar=[{"from": "22:00", "until": "06:00", "stations": [[2, 6], [9, 6]]}])"}));
  const OrderTally tally = run.metrics.orders.value_or(OrderTally());
  REQUIRE(tally.completions.size() == 20);
  CHECK(tally.completions.back() < 40 * kMinute);
  if (rule == "oldest") CHECK(tally.moved == 3);
  for (const TraceGoods& order : goods_of(run, TraceGoods::Kind::order))
    CHECK((order.time < 300 || order.station.x == 7));
}

TEST_CASE_METHOD(Sandbox, "work behind a closed aisle waits, and is done once it opens") {
  const std::string planner = GENERATE("mass", "mass-lns", "pp-adg", "pibt-adg", "sipp-ip", "of release 1.0");
  const bool has_orders = GENERATE(false, true);
  CAPTURE(planner, has_orders);
  write("stock.csv", "x,y,sku,quantity\n3,3,behind,90\n8,3,open,90\n");
  write("o.csv", "order,sku,quantity,release\nbefore,behind,2,0\nwaits,behind,2,300\ngoes,open,2,310\n");
  write("t.csv", "x,y,release\n4,3,0\n4,3,300\n10,3,310\n");
  const Json external = {{"name", "external"},
                         {"command", {"python3", source_path("tests/data/version-1/planner.py")}}};
  const Finished run = run_checked(
      load(kAisles,
           {"robots.count=3", "duration=800",
            planner.starts_with("of") ? "planner=" + external.dump() : "planner.name=" + planner,
            has_orders ? R"(orders={"file": "o.csv", "stock": "stock.csv", "slots": 1, "replenish": false})"
                       : "tasks.file=t.csv",
            R"(calendar=[{"from": 280, "until": 600, "area": [4, 2, 4, 4]}])"}));
  CHECK(run.metrics.stalls.empty());
  CHECK(run.metrics.failed_episodes == 0);
  CHECK(run.metrics.tasks_abandoned == 0);
  CHECK_THAT(run.trace, has_text(R"({"do":"closed","start":280.0,"end":600.0,"area":[4,2,4,4]})") &&
                            has_text(R"("version":2)"));
  const ActionKind goal = has_orders ? ActionKind::serve : ActionKind::visit;
  CHECK(count_actions(run, goal, 0, 280) == 1);
  CHECK(count_actions(run, goal, 310, 400) == 1);
  CHECK(count_actions(run, goal, 600, 700) == 1);
}

TEST_CASE_METHOD(Sandbox, "a busy floor goes on while an aisle or a station is closed") {
  const std::string work = GENERATE("tasks.assigner=nearest", "tasks.assigner=round-robin", "orders.skus=40");
  const std::string closed =
      GENERATE(R"("area": [4, 2, 4, 4])", R"("area": [2, 5, 2, 6])", R"("stations": [[2, 6]])");
  CAPTURE(work, closed);
  const Finished run = run_checked(
      load(kAisles, {"duration=1500", work, R"(calendar=[{"from": 300, "until": 1200, )" + closed + "}]"}));
  CHECK(run.metrics.stalls.empty());
  CHECK(run.metrics.tasks_abandoned == 0);
  const auto is_late_in_closure = [](const TraceGoods& pick) { return pick.time >= 900 && pick.time < 1200; };
  if (run.metrics.orders)
    CHECK(std::ranges::count_if(goods_of(run, TraceGoods::Kind::pick), is_late_in_closure) >= 25);
  if (!run.metrics.orders) CHECK(count_actions(run, ActionKind::serve, 900, 1200) >= 10);
  for (const AreaClosure& closure : run.metrics.closures) CHECK(closure.began == 300 * kSecond);
}

TEST_CASE_METHOD(Sandbox,
                 "a robot that is halted in an area makes its closure late, and the result says so") {
  write("f.layout", "R....\n.....\n....R\n");
  write("c.json", R"({"map": "f.layout", "start": "08:00", "duration": 600,
                      "calendar": [{"name": "Spill", "from": "08:02", "until": "08:08", "area": [0, 0, 1, 1]}],
                      "execution": {"delays": {"scripted": [{"robot": 0, "at": 0, "for": 200}]}}})");
  const Exit exit = shell("kinofleet run c.json --out out && kinofleet check out/trace.jsonl");
  CHECK(exit.status == 0);
  CHECK_THAT(exit.err, has_text(R"(the closure of "Spill" from 08:02:00 began late, at 08:03:2)") &&
                           has_text("as robot 0 was still in it"));
  const Json result = json("out/result.json");
  CHECK(result["calendar"]["late_closures"] == 1);
  CHECK(result["calendar"]["closures"][0]["began"] > 200);
  CHECK(result["stalled_robots"].empty());
  CHECK_THAT(
      shell(
          R"(kinofleet run c.json --set 'execution.delays.scripted=[{"robot": 0, "at": 0, "for": "good"}]')")
          .err,
      has_text("never began, though no work went there, as robot 0"));
}

TEST_CASE_METHOD(Sandbox, "a robot that goes off duty finishes its task, and then charges") {
  const Finished run = run_checked(load("C" + std::string(kHall).substr(1),
                                        {"duration=1500", R"(battery={"capacity": 100, "leave_at": 0.99})",
                                         R"(calendar=[{"from": 300, "until": 1200, "robots": [1]}])"}));
  CHECK(count_actions(run, ActionKind::attach, 0, 1200, 1) ==
        count_actions(run, ActionKind::detach, 0, 450, 1));
  CHECK(count_actions(run, ActionKind::attach, 300, 1200, 1) <= 1);
  CHECK(count_actions(run, ActionKind::charge, 300, 1200, 1) > 0);
  CHECK(count_actions(run, ActionKind::attach, 1200, 1500, 1) > 0);
}

TEST_CASE_METHOD(Sandbox, "busy shares are of the time that a station was open") {
  write("f.layout", kHall);
  write(
      "c.json",
      R"({"map": "f.layout", "duration": 3000, "orders": {"skus": 5, "pick": 20, "hold": 1, "replenish": false},
                      "calendar": [{"from": 1000, "until": 2500, "stations": [[2, 6]]}]})");
  REQUIRE(shell("kinofleet run c.json --out out").status == 0);
  const Json result = json("out/result.json");
  CHECK(result["stations"][0]["open_seconds"] == 1500);
  CHECK(result["stations"][0]["picker_busy"].get<double>() == Approx(0.975).margin(0.025));
  CHECK(result["stations"][0]["utilisation"] <= 1);
  CHECK(result["orders"]["ceiling"] == 270);
  CHECK(result["orders"]["limit"] == "pickers");
}

TEST_CASE_METHOD(Sandbox, "where orders mostly wait for the calendar, that is the limit") {
  const std::string what =
      GENERATE(R"("stations": "all")", R"("robots": [0, 1, 2, 3, 4, 5])", R"("area": [4, 2, 4, 4])");
  write("f.layout", kAisles);
  write("stock.csv", "x,y,sku,quantity\n3,3,behind,90\n");
  write("o.csv", "order,sku,quantity\na,behind,5\n");
  write(
      "c.json",
      R"({"map": "f.layout", "duration": "orders", "orders": {"file": "o.csv", "stock": "stock.csv", "replenish": false},
                      "calendar": [{"from": 0, "until": 3000, )" +
          what + "}]}");
  CHECK_THAT(shell("kinofleet run c.json").out, has_text("was the calendar"));
}

TEST_CASE_METHOD(Sandbox, "on a floor that an area splits, work goes on where the robots are") {
  const Finished run =
      run_checked(load("R.R........\n.S...S.S.S.\n...........\n.P.....P...\n",
                       {"duration=600", R"(calendar=[{"from": 0, "until": 600, "area": [4, 0, 4, 3]}])"}));
  CHECK(count_actions(run, ActionKind::serve, 0, 600) >= 10);
}

TEST_CASE_METHOD(Sandbox, "the shipped working day is finished, and its table agrees with its figures") {
  const Reported run = run_case("working-day");
  const Json& orders = run.result["orders"];
  CHECK(orders["units"] == orders["file"]["units"]);
  CHECK(run.result["calendar"]["late_closures"] == 0);
  CHECK_THAT(run.summary, has_text("from 2026-03-02 06:00:00 to 17:") &&
                              has_text("the last order ended at 17:") && !has_text("warm-up"));
  CHECK(orders["late"] > 0);
  CHECK(shell("awk -F, '$6 == 1' out/orders.csv | wc -l").out == orders["late"].dump() + "\n");
  for (const char* key : {"units", "released", "completed", "late"}) {
    std::int64_t sum = 0;
    for (const Json& hour : orders["by_hour"]) sum += hour[key].get<std::int64_t>();
    CHECK(sum == orders[key]);
  }
}

TEST_CASE_METHOD(Sandbox, "the checker catches a robot in a closed area, and work at a closed station") {
  const std::string work = GENERATE("tasks.kind=shelves", "orders.skus=5");
  const auto [closed, fault] = GENERATE(
      table<std::string, std::string>({{R"("area":[2,4,3,6])", "is in the closed cell"},
                                       {R"("station":[2,6])", "work begins at the closed station [2, 6]"},
                                       {R"("area":[0,6,1,6])", "valid"}}));
  std::string trace = run_checked(load(kHall, {"duration=300", work})).trace;
  std::istringstream in(trace.insert(trace.rfind(R"({"do":"end")"),
                                     R"({"do":"closed","start":100,"end":250,)" + closed + "}\n"));
  CHECK_THAT(check_trace(in, "t").fault.value_or("valid"), has_text(fault));
}

}  // namespace
}  // namespace kinofleet
