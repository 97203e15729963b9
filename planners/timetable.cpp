#include "kinofleet/planners/timetable.hpp"

#include <fmt/core.h>

#include "kinofleet/planners/coordination/traffic.hpp"
#include "kinofleet/planners/search/ssipp.hpp"
#include "kinofleet/sim/engine/keys.hpp"
#include "kinofleet/sim/simulation/plan_check.hpp"

namespace kinofleet {

struct Timetable::Parts {
  Traffic traffic;

  // With the settings of `mass`, so that the two differ in their coordinators alone.
  Ssipp in_window{std::make_unique<BinaryAccelerationSolver>(),
                  {keys::usual_number("planner.heuristic_weight"),
                   std::llround(keys::usual_number("planner.step_limit")), true}};
  Ssipp to_the_end{std::make_unique<BinaryAccelerationSolver>(), kOneShotSearch};

  [[nodiscard]] int known(int robot) const {
    if (robot < 0 || robot >= traffic.robot_count())
      throw std::invalid_argument(fmt::format("the timetable has no robot {}", robot));
    return robot;
  }

  void require_possible(int robot, const Plan& plan) const {
    if (const auto fault = find_fault_alone(traffic.episode(), known(robot), plan))
      throw std::invalid_argument(*fault);
  }
};

Timetable::Timetable() : parts_(std::make_unique<Parts>()) {}
Timetable::~Timetable() = default;

void Timetable::begin(const Episode& episode) {
  Traffic& traffic = parts_->traffic;
  traffic.begin(episode, make_itineraries(episode));
  for (int robot = 0; robot < traffic.robot_count(); ++robot)
    traffic.set_route(robot, traffic.previous_route(robot));
}

std::optional<Plan> Timetable::search(int robot, std::span<const int> ignored) {
  Traffic& traffic = parts_->traffic;
  std::vector<char> is_ignored(ignored.empty() ? 0 : traffic.robot_count());
  for (const int other : ignored) is_ignored[parts_->known(other)] = 1;
  const int known = parts_->known(robot);
  std::optional<Route> route = traffic.search(
      known, traffic.episode().horizon == kForever ? parts_->to_the_end : parts_->in_window, is_ignored);
  return route ? std::optional(std::move(route->plan)) : std::nullopt;
}

void Timetable::reserve(int robot, const Plan& plan) {
  parts_->require_possible(robot, plan);
  parts_->traffic.set_route(robot, parts_->traffic.route_of(robot, plan));
}

std::vector<int> Timetable::in_the_way(int robot, const Plan& plan) const {
  parts_->require_possible(robot, plan);
  std::vector<int> others;
  parts_->traffic.for_each_conflict(robot, plan, [&](int other, Time) {
    if (std::ranges::count(others, other) == 0) others.push_back(other);
  });
  return others;
}

Time Timetable::delay(int robot) const {
  const Time cost = parts_->traffic.route(parts_->known(robot)).cost;
  return cost - parts_->traffic.itinerary(robot).least_cost;
}

const Plan& Timetable::plan(int robot) const { return parts_->traffic.route(parts_->known(robot)).plan; }
std::vector<Plan> Timetable::plans() const { return parts_->traffic.plans(); }

std::optional<std::string> Timetable::fault() const {
  if (parts_->traffic.robot_count() == 0) return "the timetable has not begun an episode";
  return find_plan_fault(parts_->traffic.episode(), plans());
}

std::int64_t Timetable::search_steps() const {
  return parts_->in_window.steps() + parts_->to_the_end.steps();
}

}  // namespace kinofleet
