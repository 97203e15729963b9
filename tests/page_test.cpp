#include <fmt/core.h>

#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

using Catch::Contains;

TEST_CASE("runs that earlier releases stored get a page with a replay") {
  const Sandbox sandbox;
  const std::string release = GENERATE("version-1", "release-1.1");
  const Exit exit =
      sandbox.shell(fmt::format("mkdir r && cp {0}/result.json {0}/trace.jsonl r && kinofleet report r",
                                source_path("tests/data/" + release).string()));
  INFO(exit.err);
  REQUIRE(exit.status == 0);
  const std::string page = sandbox.read("r/report.html");
  CHECK_THAT(page, Contains("id=replay-data"));
  CHECK_THAT(page, Contains(release == "version-1" ? "goals an hour" : "units an hour"));
}

TEST_CASE("a page says what its replay lacks") {
  const Sandbox sandbox;
  REQUIRE(
      sandbox.shell("kinofleet run sparse --set duration=60 --set robots.count=3 --report --out r").status ==
      0);
  CHECK_THAT(sandbox.read("r/report.html"), !Contains("This replay holds") && !Contains("units an hour"));
  REQUIRE(sandbox.shell("kinofleet report r --from 10 --to 30").status == 0);
  CHECK_THAT(sandbox.read("r/report.html"), Contains("This replay holds"));
  REQUIRE(sandbox.shell("rm r/trace.jsonl && kinofleet report r").status == 0);
  CHECK_THAT(sandbox.read("r/report.html"), Contains("kept no trace") && !Contains("id=replay-data"));
}

TEST_CASE("a damaged result gets an error that names it, and no page") {
  const Sandbox sandbox;
  sandbox.write("result.json", GENERATE("{}", "[1]", "{", R"({"version":1,"config":3,"goals":"x"})"));
  const Exit exit = sandbox.shell("kinofleet report .");
  CHECK(exit.status == 2);
  CHECK_THAT(exit.err, Contains("result.json"));
  CHECK_FALSE(exists(sandbox.path("report.html")));
}

}  // namespace
}  // namespace kinofleet
