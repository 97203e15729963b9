#include "kinofleet/planners/mass/mass.hpp"

#include <map>

#include "kinofleet/planners/coordination/options.hpp"
#include "kinofleet/planners/paper/printed_ssipp.hpp"
#include "kinofleet/planners/search/ssipp.hpp"
#include "kinofleet/planners/speed/bcs.hpp"
#include "kinofleet/sim/engine/keys.hpp"

namespace kinofleet {
namespace {

std::string read_solver_name(const Options& options) { return keys::choice(options, "planner.speed_solver"); }

std::unique_ptr<Planner> make_mass(const Options& options, Use use) {
  const Variant variant = read_variant(options);
  auto solver = read_speed_solver(options)();
  const bool partial_expansion = keys::flag(options, "planner.partial_expansion");
  SearchSettings settings = read_search_settings(options, use, variant);
  const std::string name =
      keys::choice(options, "planner.search", variant == Variant::paper ? "paper" : nullptr);
  settings.takes_shortcuts = settings.takes_shortcuts && name == "ours" && partial_expansion;
  std::unique_ptr<RobotSearch> search;
  if (name == "ours") {
    search = std::make_unique<Ssipp>(std::move(solver), settings, partial_expansion);
  } else {
    search =
        std::make_unique<PrintedSsipp>(std::move(solver), settings, partial_expansion, name == "chained");
  }
  // Measured as kUsualStepsPerSecond was.
  const std::map<std::string, double> steps_per_second = {
      {"bas", kUsualStepsPerSecond}, {"exact", 6e5}, {"bcs", 5e4}};
  return read_coordinated_planner(options, use, variant, std::move(search),
                                  steps_per_second.at(read_solver_name(options)));
}

}  // namespace

std::function<std::unique_ptr<SpeedSolver>()> read_speed_solver(const Options& options) {
  const std::string name = read_solver_name(options);
  const auto control_points = static_cast<int>(keys::integer(options, "planner.control_points"));
  return [name, control_points]() -> std::unique_ptr<SpeedSolver> {
    if (name == "bcs") return std::make_unique<BezierCurveSolver>(control_points);
    if (name == "exact") return std::make_unique<ExactSolver>();
    return std::make_unique<BinaryAccelerationSolver>();
  };
}

PlannerEntry mass_planner() {
  return {.make = [](const Options& options) { return make_mass(options, Use::lifelong); },
          .make_one_shot = [](const Options& options) { return make_mass(options, Use::one_shot); }};
}

}  // namespace kinofleet
