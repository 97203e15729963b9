// What a config means where it says little.

#include "kinofleet/scenarios/files/json_file.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

constexpr const char* kSmallShop = "R...R\n.S.S.\n.....\nP...P\n";

TEST_CASE_METHOD(Sandbox, "an order file is run to its end, and orders.due holds for it") {
  write("day.csv", "Order No,Order Date,SKU,Qty\nA,2026-03-02 08:00,bolt,2\nB,2026-03-02 09:30,nut,3\n");
  const OrderTally tally = tally_of(run_checked(load(kSmallShop, {"orders.file=day.csv", "orders.due=10"})));
  CHECK(tally.completions.size() == 2);
  CHECK(tally.late == 2);
}

TEST_CASE_METHOD(Sandbox, "an unfinished order that is due at the last instant is late") {
  write("day.csv", "order,sku,quantity,due\nA,bolt,30,60\n");
  const auto overdue = [&](const std::string& duration) {
    return tally_of(run_checked(load(kSmallShop, {"orders.file=day.csv", "duration=" + duration}))).overdue;
  };
  CHECK(overdue("59") == 0);
  CHECK(overdue("60") == 1);
}

TEST_CASE_METHOD(Sandbox, "what is said to have no effect has none") {
  const std::string setting =
      GENERATE(R"(calendar=[{"from": 900, "until": 990, "stations": "all"}])",
               R"(calendar=[{"from": 900, "until": 990, "area": [0, 0, 1, 1]}])",
               R"(calendar=[{"from": 9, "until": 99, "area": [5, 0, 5, 3]}])",
               R"(zones=[{"area": [5, 0, 5, 3], "max_speed": 0.2}])",
               R"(execution.delays.scripted=[{"robot": 0, "at": 900, "for": 5}])", "tasks.storage=nearest");
  CAPTURE(setting);
  const std::string floor = "R...R@\n.S.S.@\n.....@\nP...P@\n";
  LoadedConfig config = load(floor, {"duration=200", setting});
  CHECK(config.warnings.size() == 1);
  CHECK(run_checked(config).trace == run_checked(load(floor, {"duration=200"})).trace);
}

TEST_CASE_METHOD(Sandbox, "an entry that seems to bar one robot from an area is refused") {
  CHECK_THROWS_WITH(
      load(kSmallShop, {R"(calendar=[{"from": 0, "until": 9, "area": [2, 1, 2, 1], "robots": [1]}])"}),
      has_text("cannot bar some robots from a place"));
}

TEST_CASE("robots that a config names keep their kinds when a count is set") {
  const auto named_after = [](const std::string& setting) {
    Json config =
        Json::parse(R"({"robots": {"kinds": [{"name": "new", "count": 3}, {"name": "old", "count": 2}]},
                                  "calendar": [{"from": 0, "until": 9, "robots": [2, 3]}]})");
    apply_setting(config, parse_setting(setting));
    return config["calendar"][0]["robots"].get<std::vector<int>>();
  };
  CHECK(named_after("robots.kinds.new.count=5") == std::vector{2, 5});
  CHECK(named_after("robots.kinds.new.count=1") == std::vector{0, 1});
  CHECK(named_after("robots.kinds.old.count=0") == std::vector{2});
  CHECK(named_after("robots.count=10") == std::vector{2, 6});
}

TEST_CASE_METHOD(Sandbox, "a path in --set that fits two files is refused") {
  write("site/f.layout", kSmallShop);
  write("site/c.json", R"({"map": "f.layout"})");
  write("export.csv", "order,sku\nA,bolt\n");
  const std::string command = "kinofleet run site/c.json --set orders.file=export.csv";
  CHECK(shell(command).status == 0);
  write("site/export.csv", "order,sku\nB,nut\n");
  CHECK_THAT(shell(command).err, has_text(path("export.csv")) && has_text(path("site/export.csv")));
}

}  // namespace
}  // namespace kinofleet
