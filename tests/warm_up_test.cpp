#include <numeric>

#include "kinofleet/sim/model/random.hpp"
#include "kinofleet/tools/run/settling.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

std::vector<double> noisy_rates(std::uint64_t seed, const std::function<double(int span)>& level) {
  Random random(seed, Stream::planner);
  std::vector<double> rates(40);
  for (int span = 0; double& rate : rates) rate = level(span++) * random.between(0.9, 1.1);
  return rates;
}

TEST_CASE("MSER leaves out a spike and its trough, and only a drift or a jam counts as not settled") {
  for (int seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    const auto start = noisy_rates(seed, [](int span) { return span < 2 ? 2 : span < 5 ? 0.5 : 1; });
    CHECK(spans_to_leave_out(start) >= 5);
    CHECK(has_settled(start, 0));
    CHECK_FALSE(has_settled(noisy_rates(seed, [](int span) { return 1 - span / 50.0; }), 0));
    CHECK_FALSE(has_settled(noisy_rates(seed, [](int span) { return span < 12 ? 1 : 0; }), 0));
    CHECK_FALSE(has_settled(noisy_rates(seed, [](int span) { return span < 32 ? 1 : 0; }), 0));
  }
  std::vector<double> few(40);
  few[2] = few[7] = 0.2;
  CHECK_FALSE(has_settled(few, 0));
  few[33] = 0.2;
  CHECK(has_settled(few, 0));
  std::vector<double> level(40, 1);
  CHECK(spans_to_leave_out(level) == 0);
  level[2] = 3;
  CHECK(spans_to_leave_out(level) == 3);
}

TEST_CASE("with a warm-up, counts are of the whole run, and rates and shares of the rest") {
  const Sandbox sandbox;
  sandbox.write("f.layout", "RRR...C\n.S.S.S.\n.......\nP.....P\n");
  const std::string work = GENERATE("--set tasks.kind=random",
                                    "--set orders.skus=10 --set orders.pick=4 --set battery.capacity=12");
  const auto run = [&](const std::string& settings) {
    REQUIRE(sandbox.shell("kinofleet run f.layout --force --out o " + work + " " + settings).status == 0);
    return sandbox.json("o/result.json").flatten();
  };
  const Json start = run("--set duration=101");
  const Json whole = run("--set duration=600");
  const Json rest = run("--set duration=600 --set warm_up=101");
  int compared = 0;
  const bool has_orders = work.starts_with("--set orders");
  for (const char* count : {"/goals", "/tasks_completed", "/robots/1/driving", "/stations/0/served"})
    CHECK(rest.at(count) == whole.at(count));
  for (const char* count : has_orders
                               ? std::vector{"/orders/units", "/orders/completed", "/battery/watt_hours"}
                               : std::vector{"/free_flow_goals"})
    CHECK(rest.at(count) == whole.at(count));
  std::vector rates = {"/throughput", "/tasks_per_hour", "/time_shares/driving", "/time_shares/waiting"};
  if (!has_orders) rates.push_back("/free_flow_throughput");
  if (has_orders)
    rates.insert(rates.end(), {"/stations/0/utilisation", "/orders/units_per_hour", "/orders/lines_per_hour",
                               "/orders/orders_per_hour", "/orders/picker_busy", "/battery/charging_share",
                               "/battery/chargers/0/utilisation"});
  for (const char* rate : rates) {
    CAPTURE(rate);
    CHECK(rest.at(rate).get<double>() * 499 + start.at(rate).get<double>() * 101 ==
          Approx(whole.at(rate).get<double>() * 600).epsilon(0.003));
    compared += static_cast<int>(rest[rate] != whole[rate]);
  }
  CHECK(compared >= 4);
  CHECK_THROWS_WITH(sandbox.load("R.\n", {"warm_up=1000"}), has_text("warm_up: 1000 s would leave nothing"));
}

TEST_CASE("a run whose rate falls to the end says so, unless its work is done") {
  const Sandbox sandbox;
  sandbox.write("f.layout", "R...\nR...\n");
  const std::string run = "kinofleet run f.layout --force --out o --set duration=2000 ";
  CHECK(sandbox.shell(run).err.empty());
  CHECK(sandbox.json("o/result.json")["settled"] == true);
  CHECK_THAT(
      sandbox.shell(run + R"(--set 'execution.delays.scripted=[{"robot": 0, "at": 1500, "for": 900}]')").err,
      has_text("has not settled"));
  CHECK(sandbox.json("o/result.json")["settled"] == false);
  sandbox.write("t.csv", "x,y\n3,0\n3,1\n0,0\n");
  CHECK(sandbox.shell(run + "--set tasks.file=t.csv").err.empty());
}

}  // namespace
}  // namespace kinofleet
