#pragma once

#include "kinofleet/sim/engine/registry.hpp"

namespace kinofleet {

/// MASS's coordinators over SIPP-IP.
PlannerEntry sipp_ip_planner();

}  // namespace kinofleet
