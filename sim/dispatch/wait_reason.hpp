#pragma once

#include <string>

#include "kinofleet/sim/model/grid.hpp"

namespace kinofleet {

/// The reasons for which the engine holds a robot back. A planner may name others.
namespace why {
inline constexpr const char* kTraffic = "traffic";
inline constexpr const char* kAdmission = "admission";
inline constexpr const char* kStationClosed = "station_closed";
inline constexpr const char* kAreaClosed = "area_closed";
inline constexpr const char* kCharger = "charger";
inline constexpr const char* kNoTask = "no_task";
inline constexpr const char* kOffDuty = "off_duty";
inline constexpr const char* kPlanning = "planning";
inline constexpr const char* kCutOff = "cut_off";
}  // namespace why

/// Why a robot waits, if it stands still.
struct WaitReason {
  std::string why = why::kNoTask;
  Cell only_at = kNoCell;  ///< If it is given, the robot is on its way anywhere else, and waits for traffic.
  bool is_idle = true;     ///< Whether it has no task.

  bool operator==(const WaitReason&) const = default;
};

}  // namespace kinofleet
