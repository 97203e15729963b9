#include "kinofleet/planners/sipp_ip/planner.hpp"

#include "kinofleet/planners/coordination/options.hpp"
#include "kinofleet/planners/sipp_ip/sipp_ip.hpp"
#include "kinofleet/sim/engine/keys.hpp"

namespace kinofleet {
namespace {

std::unique_ptr<Planner> make_sipp_ip(const Options& options, Use use) {
  constexpr double kStepsPerSecond = 2e6;  // Measured as kUsualStepsPerSecond was.
  const bool short_moves = keys::choice(options, "planner.primitives") == "extended";
  const auto primitives = [short_moves](const Kinematics& kinematics, int longest) {
    return derive_primitives(kinematics, longest, short_moves);
  };
  return read_coordinated_planner(options, use, Variant::ours,
                                  std::make_unique<SippIp>(primitives, read_search_settings(options, use)),
                                  kStepsPerSecond);
}

}  // namespace

PlannerEntry sipp_ip_planner() {
  return {.make = [](const Options& options) { return make_sipp_ip(options, Use::lifelong); },
          .make_one_shot = [](const Options& options) { return make_sipp_ip(options, Use::one_shot); }};
}

}  // namespace kinofleet
