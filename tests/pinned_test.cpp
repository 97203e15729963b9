// Pins what the planners do, so that no change alters a published figure unnoticed. A commit that changes a
// hash here says why.

#include <fmt/core.h>

#include "kinofleet/tools/studies/compare/digest.hpp"
#include "support/features.hpp"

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
  const auto [planner, halt_rate, queue, hash] =
      GENERATE(table<std::string, double, std::string, std::string>({
          {"mass", 0, "2", "4e777e3fb03a551bbc31"},
          {"mass", 0.01, "2", "06ec211c96725773a2dd"},
          {"mass-lns", 0, "2", "b4acf00e61b752b7a1b2"},
          {"mass-lns", 0.01, "2", "02109401935359e88042"},
          {"pp-adg", 0, "2", "72cbc3b00a2a5fd7805c"},
          {"pp-adg", 0.01, "2", "17b2c86f80dc50fab8ac"},
          {"sipp-ip", 0, "2", "38be1cc44a1b50b7bf78"},
          {"sipp-ip", 0.01, "2", "bbb7748ac844543fa115"},
          {"pibt-adg", 0, "2", "ed10afeada925e75a323"},
          {"pibt-adg", 0.01, "2", "318d7ecc29fe56f798b9"},
          {"mass", 0, "auto", "4e777e3fb03a551bbc31"},
          {"pibt-adg", 0.01, "auto", "318d7ecc29fe56f798b9"},
      }));
  CAPTURE(planner, halt_rate, queue);
  const Finished run = run_checked(
      Sandbox().load(kPinnedFloor, {"duration=300", "planner.name=" + planner, "tasks.station_queue=" + queue,
                                    fmt::format("execution.delays.rate={}", halt_rate)}));
  CHECK(digest(run.trace) == hash);
}

TEST_CASE("each feature gives its stored trace, alone and with the others") {
  const auto [planner, letters, hash] = GENERATE(table<std::string, std::string, std::string>({
      {"mass", "s", "068ae74c3816594f9bb3"},      {"pibt-adg", "sd", "d43de62036445d92a071"},
      {"mass", "o", "0b6afa315c1b5ab8be2b"},      {"mass-lns", "or", "b5a5fdf02a5c52dfacab"},
      {"pp-adg", "om", "e76d9cf5554155ccb36f"},   {"sipp-ip", "oa", "6e949044f45f519b8d7a"},
      {"mass", "b", "dde1b4e514c05e6ab095"},      {"pp-adg", "bd", "03637f8e355c56eb9969"},
      {"mass-lns", "l", "4315ecc810005a00bae5"},  {"pibt-adg", "l", "87704700bc505555957b"},
      {"mass", "x", "da6c2b032cac5d0f8e7d"},      {"pp-adg", "dx", "2f721035792f5137b223"},
      {"sipp-ip", "h", "bf17c7039dbd5e20ba06"},   {"mass", "ox", "70dcf8deba5a5ea597d8"},
      {"mass", "soblhx", "3d9e80c6b5df5c0ca9c9"}, {"pibt-adg", "soblhx", "11611c9ea91a5b4fbb0b"},
      {"mass", "c", "d0b1ee1debed5a369b0e"},      {"pp-adg", "oc", "8ada1b6169f558d3a470"},
      {"mass-lns", "k", "f883efb0c676539f8360"},  {"sipp-ip", "z", "7880866d75f45b98b850"},
      {"pibt-adg", "kz", "14c94382165251fcaef6"}, {"mass-lns", "obhckz", "e9fea23da923556198ca"},
  }));
  CAPTURE(planner, letters);
  CHECK(digest(run_checked(Sandbox().load(kCentre, with_features(planner, letters))).trace) == hash);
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
