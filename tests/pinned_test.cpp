// Pins what the planners do, so that no change alters a published figure unnoticed. A commit that changes a
// hash here says why.

#include <fmt/core.h>

#include "kinofleet/tools/compare/digest.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

constexpr const char* kPinnedFloor =
    "RRRR.....RRRR.\n"
    "..............\n"
    ".SSS.SSS.SSS..\n"
    ".SSS.SSS.SSS.P\n"
    "..............\n"
    ".SSS.SSS.SSS..\n"
    ".SSS.SSS.SSS.P\n"
    "..............\n"
    "..............\n";

TEST_CASE("each planner gives its stored trace, with and without halts") {
  const auto [planner, halt_rate, hash] = GENERATE(table<std::string, double, std::string>({
      {"mass", 0, "6ddccd20607c55deaaf6"},
      {"mass", 0.01, "0b92563b48c2560a842c"},
      {"mass-lns", 0, "c21b5f7dd37e5204a886"},
      {"mass-lns", 0.01, "1cc4e3c201d8519693e9"},
      {"pp-adg", 0, "24920bea89bd5f929f29"},
      {"pp-adg", 0.01, "97559e11f8a054378534"},
      {"sipp-ip", 0, "d93417c4e1be59308309"},
      {"sipp-ip", 0.01, "755b5cb79a8f5b2dbaa8"},
      {"pibt-adg", 0, "ed10afeada925e75a323"},
      {"pibt-adg", 0.01, "318d7ecc29fe56f798b9"},
  }));
  CAPTURE(planner, halt_rate);
  const Finished run =
      run_checked(Sandbox().load(kPinnedFloor, {"duration=300", "planner.name=" + planner,
                                                fmt::format("execution.delays.rate={}", halt_rate)}));
  CHECK(digest(run.trace) == hash);
}

TEST_CASE("the Python planner of release 1.0 still drives a fleet") {
  const Json command = {"python3", source_path("tests/data/version-1/planner.py").string()};
  const Sandbox sandbox;
  const Metrics metrics =
      run_checked(sandbox.load(kPinnedFloor, {"duration=300", "robots.count=4", "planner.name=external",
                                              "planner.command=" + command.dump()}))
          .metrics;
  CHECK(metrics.failed_episodes == 0);
  CHECK(metrics.task_times.size() >= 10);
}

}  // namespace
}  // namespace kinofleet
