// Commands are killed at drawn moments, and then repeated.

#include <random>

#include <fmt/core.h>

#include "kinofleet/sim/system/stopwatch.hpp"
#include "kinofleet/tools/run/output/output_folder.hpp"
#include "support/sweep.hpp"

namespace kinofleet {
namespace {

struct Victim {
  std::string command;
  std::string figures;  ///< A shell command that prints those of a whole answer in the folder "o".
};

constexpr const char* kWithoutTimes = "cut -d, -f1-6";

TEST_CASE_METHOD(Sweep,
                 "after a kill the earlier answer or the new one is whole, and a repeat gives the same") {
  const Victim victim = GENERATE(
      Victim{"run floors/base.json --set duration=1500",
             "kinofleet check o/trace.jsonl && grep -m1 '\"goals\"' o/result.json"},
      Victim{"compare e.json --check", fmt::format("{0} o/summary.csv && {0} o/runs.csv", kWithoutTimes)},
      Victim{"size floors/base.json --need 'goals>=9' --vary robots.count=1..3", "cat o/sizing.json"});
  CAPTURE(victim.command);
  const std::string command =
      fmt::format("$(command -v env) PATH= $(command -v kinofleet) {} --out o", victim.command);
  const auto figures = [&] {
    (void)OutputFolder(path("o"));  // As any command would, it completes a move that was cut short.
    const Exit exit = shell(victim.figures);
    return exit.status == 0 ? exit.out : "not whole: " + exit.err;
  };
  const Stopwatch stopwatch;
  REQUIRE(shell(command).status == 0);
  const double seconds = stopwatch.seconds();
  const std::string later = figures();
  REQUIRE(shell("rm -r o && " + command + " --set tasks.serve=9 && cp -r o before").status == 0);
  const std::string earlier = figures();
  REQUIRE(earlier != later);

  std::mt19937 random(7);
  int killed = 0;
  for (int round = 0; round < runs_from("KINOFLEET_KILLS", 8); ++round) {
    const double moment = std::uniform_real_distribution(0.02, 1.1)(random) * seconds;
    CAPTURE(round, moment);
    const int status =
        shell(fmt::format("rm -r o && cp -r before o && timeout -s KILL {:.4f} {} --force", moment, command))
            .status;
    killed += status != 0 ? 1 : 0;
    const std::string found = figures();
    CHECK((found == earlier || found == later));
    REQUIRE(shell(command + " --force").status == 0);
    CHECK(figures() == later);
    CHECK(shell("find o -maxdepth 1 -name '.kinofleet-*'").out.empty());
  }
  CHECK(killed > 0);
}

}  // namespace
}  // namespace kinofleet
