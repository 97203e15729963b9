#pragma once

#include <memory>
#include <vector>

#include "kinofleet/planners/coordination/traffic.hpp"
#include "kinofleet/planners/coordination/urgency.hpp"
#include "kinofleet/sim/model/random.hpp"

namespace kinofleet {

/// New routes for a few robots that together cost less than their present ones, or little more.
struct Repair {
  std::vector<int> robots;
  std::vector<Route> routes;  ///< Empty if none were found.
  std::int64_t steps = 0;     ///< What looking for them took.
};

/// Looks for repairs. It only reads the traffic, so several can work side by side.
class GroupRepair {
 public:
  explicit GroupRepair(std::unique_ptr<RobotSearch> search) : search_(std::move(search)) {}

  /// Replans the robot with up to `size` - 1 of those in its way, around all the others. The group may
  /// lose `slack` weighted seconds by it.
  Repair attempt(const Traffic& traffic, const Urgency& urgency, int robot, int size, double slack,
                 Random random);

  [[nodiscard]] const RobotSearch& search() const { return *search_; }

 private:
  std::vector<int> choose_group(const Traffic& traffic, int robot, int size, Random& random);
  std::vector<Route> replan(const Traffic& traffic, const Urgency& urgency, std::span<const int> group,
                            double slack, Time noise);
  void reserve(const Traffic& traffic, int robot, const Plan& plan, Time until);

  Owned<RobotSearch> search_;
  SafeIntervals safe_;
  Reservations new_stays_;
  std::vector<char> in_group_;
  Plan ideal_;
  std::vector<std::pair<Time, int>> blockers_;
};

}  // namespace kinofleet
