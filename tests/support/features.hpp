#pragma once

#include "sandbox.hpp"

namespace kinofleet {

/// Two pick stations behind queue lanes, a replenishment station, a one-way aisle, and chargers in niches.
inline constexpr const char* kCentre =
    "@C@@@@@@@@@@C@\n"
    "RRR.......RRR.\n"
    ".SSS_.SS_SS..I\n"
    "..>>>>>>>>>...\n"
    ".SS_S.SSSS_...\n"
    "..............\n"
    "v@@@@^@v@@@@^@\n"
    ">>>P>^@>>>P>^@\n";

/// Settings for 500 s on that floor, with a feature for each letter.
inline std::vector<std::string> with_features(const std::string& planner, const std::string& letters) {
  const std::map<char, std::string> features = {
      {'s', R"(tasks={"storage": "nearest", "serve": {"uniform": [3, 15]}})"},
      {'o', R"(orders={"skus": 200, "pick": 4, "slots": 4, "capacity": 40, "store": 3})"},
      {'m', "orders.order_rule=matching"},
      {'n', "orders.shelf_rule=random"},
      {'r', "orders.rate=200"},
      {'a', "tasks.assigner=matching"},
      {'d', "tasks.assigner=round-robin"},
      {'b', R"(battery={"capacity": 14})"},
      {'l', "execution.planning_latency=2"},
      {'h', R"(execution.delays={"rate": 0.004, "max": 60})"},
      {'x', R"(execution.delays.scripted=[{"robot": 1, "at": 130, "for": "good"}])"},
      {'c',
       R"(calendar=[{"from": 100, "until": 260, "stations": [[3, 7]]}, {"from": 50, "until": 200, "robots": [2]},
                         {"from": 330, "until": 420, "area": [6, 2, 7, 2]}])"},
      {'k', R"(robots.kinds=[{"name": "new", "count": 4}, {"name": "old", "count": 2, "max_speed": 1}])"},
      {'z', R"(zones=[{"area": [4, 5, 9, 5], "max_speed": 0.6}])"}};
  std::vector<std::string> settings = {"duration=500", "planner.name=" + planner};
  for (const char letter : letters) settings.push_back(features.at(letter));
  return settings;
}

}  // namespace kinofleet
