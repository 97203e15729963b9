// Pins what the planners do, so that no change alters a published figure unnoticed. A commit that changes a
// hash here says why.

#include <fmt/core.h>

#include "kinofleet/tools/compare/digest.hpp"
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
          {"mass", 0, "2", "6ddccd20607c55deaaf6"},
          {"mass", 0.01, "2", "0b92563b48c2560a842c"},
          {"mass-lns", 0, "2", "67f73152bdd5592b8e04"},
          {"mass-lns", 0.01, "2", "ea85c68a119f59819dd6"},
          {"pp-adg", 0, "2", "24920bea89bd5f929f29"},
          {"pp-adg", 0.01, "2", "97559e11f8a054378534"},
          {"sipp-ip", 0, "2", "d93417c4e1be59308309"},
          {"sipp-ip", 0.01, "2", "755b5cb79a8f5b2dbaa8"},
          {"pibt-adg", 0, "2", "ed10afeada925e75a323"},
          {"pibt-adg", 0.01, "2", "318d7ecc29fe56f798b9"},
          {"mass", 0, "auto", "39bce8b0da3e5cefa73b"},
          {"pibt-adg", 0.01, "auto", "748ff9908ed85ee8aa9a"},
      }));
  CAPTURE(planner, halt_rate, queue);
  const Finished run = run_checked(
      Sandbox().load(kPinnedFloor, {"duration=300", "planner.name=" + planner, "tasks.station_queue=" + queue,
                                    fmt::format("execution.delays.rate={}", halt_rate)}));
  CHECK(digest(run.trace) == hash);
}

TEST_CASE("each feature gives its stored trace, alone and with the others") {
  const auto [planner, letters, hash] = GENERATE(table<std::string, std::string, std::string>({
      {"mass", "s", "89e5b035a6795bc68ce1"},
      {"pibt-adg", "sd", "d43de62036445d92a071"},
      {"mass", "o", "c599dc9e863c5f68baf3"},
      {"mass-lns", "or", "34f4261429025d6fb90b"},
      {"pp-adg", "om", "2b1a3cc6e61857158bc7"},
      {"sipp-ip", "oa", "ac90bfc8f7f95ecfb79f"},
      {"mass", "b", "4bd4cd41b39c5399bfa7"},
      {"pp-adg", "bd", "5c7530892e965dd49cf7"},
      {"mass-lns", "l", "558e62249828510bab5e"},
      {"pibt-adg", "l", "87704700bc505555957b"},
      {"mass", "x", "dd32651190e05185b063"},
      {"pp-adg", "dx", "36d89b9cfed158d99075"},
      {"sipp-ip", "h", "2642bf2f3e7355d98106"},
      {"mass", "ox", "708d8477eb6f51a58ed3"},
      {"mass", "soblhx", "7ec02778729f5220afd2"},
      {"pibt-adg", "soblhx", "512d0e3eb66955b188e3"},
      {"mass", "c", "63616fb8badc5724b9af"},
      {"pp-adg", "oc", "d976f554531757f9bf61"},
      {"mass-lns", "k", "1b32981eb82e53d28291"},
      {"sipp-ip", "z", "07504caf08245176b493"},
      {"pibt-adg", "kz", "14c94382165251fcaef6"},
      {"mass-lns", "obhckz", "3e6f99a7089c50bfa143"},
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
