#include "kinofleet/tools/run/per_goal.hpp"

#include <nlohmann/json.hpp>

namespace kinofleet {

Json per_goal_json(const FleetTally& tally, double goals, double robot_seconds) {
  if (goals == 0) return nullptr;
  const auto each = [&](Time FleetTally::Robot::*part) {
    double seconds = 0;
    for (const FleetTally::Robot& robot : tally.robots) seconds += to_seconds(robot.*part);
    return seconds / goals;
  };
  using Robot = FleetTally::Robot;
  const double busy =
      each(&Robot::driving) + each(&Robot::turning) + each(&Robot::at_goals) + each(&Robot::charging);
  Json reasons = Json::object();
  for (const auto& [why, waited] : tally.waiting_by_reason) reasons[why] = to_seconds(waited) / goals;
  if (each(&Robot::halted) > 0) reasons["halted"] = each(&Robot::halted);
  return {{"metres", tally.metres_driven / goals},
          {"stops", static_cast<double>(tally.stops) / goals},
          {"turns", static_cast<double>(tally.turns) / goals},
          {"seconds",
           {{"cruising", tally.cruising / goals},
            {"starting_and_stopping", each(&Robot::driving) - tally.cruising / goals},
            {"turning", each(&Robot::turning)},
            {"waiting", std::max(0.0, robot_seconds / goals - busy)},
            {"at_goals", each(&Robot::at_goals)},
            {"charging", each(&Robot::charging)}}},
          {"waiting_by_reason", reasons}};
}

}  // namespace kinofleet
