// What is made to be sent holds no folder of the machine, and no program's arguments.

#include "kinofleet/tools/run/output/discretion.hpp"

#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

TEST_CASE("messages lose their folders and arguments, and keep the rest") {
  Discretion discretion;
  discretion.learn(Json::parse(
      R"({"map": "/home/ann/Big Client v2.1/a.map", "planner": {"command": ["/opt/p", "--key=S3CRET-9", "-c"]}})"));
  const auto [message, expected] = GENERATE(table<std::string, std::string>({
      {"/home/ann/Big Client v2.1/a.map:3: a second map", "a.map:3: a second map"},
      {"cannot read \"/srv/other client/b.csv\"", "cannot read \"b.csv\""},
      {"the key S3CRET-9 has expired", "the key ... has expired"},
      {"3 m/s, or 1 / 2 of it, on 03/04/2026", "3 m/s, or 1 / 2 of it, on 03/04/2026"},
  }));
  CHECK(discretion(message) == expected);
}

TEST_CASE_METHOD(Sandbox, "pages, tables and figures name files and programs alone") {
  write("Big Client/f.layout", "RR..R\n.S.S.\n.....\nP...P\n");
  write("Big Client/day.csv", "order,sku\na,bolt\n");
  write("Big Client/plan.sh", "#!/bin/sh\necho \"$0 $1 has expired\" >&2; exit 3\n");
  const Json planner = {{"name", "external"},
                        {"command", {path("Big Client/plan.sh").string(), "--licence=K3Y-77"}}};
  write("Big Client/c.json", Json{{"map", "f.layout"},
                                  {"duration", 20},
                                  {"tasks", {{"storage", "nearest"}}},
                                  {"orders", {{"file", "day.csv"}}},
                                  {"planner", planner}}
                                 .dump());
  write("Big Client/e.json",
        Json{{"base", "c.json"}, {"traces", true}, {"vary", {{"planner", {{{"name", "mass"}}, planner}}}}}
            .dump());
  REQUIRE(
      shell(
          R"(chmod +x */plan.sh; kinofleet run "$PWD"/*/c.json --report --out run && kinofleet compare "$PWD"/*/e.json --out sweep &&
                   ! kinofleet size */c.json --need 'goals>=9' --vary robots.count=1..1 --out size)")
          .status == 0);
  CHECK_THAT(read("run/report.html"), has_text("f.layout has no empty storage cell") && has_text("plan.sh"));
  const Exit found = shell(
      "grep -rlE 'Big Client|K3Y|kinofleet-test-' */report.html sweep/runs/*/report.html "
      "sweep/summary.* sweep/runs.csv sweep/figures");
  CHECK(found.out.empty());
  CHECK(found.err.empty());
}

}  // namespace
}  // namespace kinofleet
