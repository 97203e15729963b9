#pragma once

#include "kinofleet/tools/studies/compare/batch.hpp"
#include "kinofleet/tools/studies/sizing/question.hpp"

namespace kinofleet {

/// How much a design has in hand. `design` is design.json so far. Returns its "one_fewer", "more_demand" and
/// "robot_out".
Json measure_reserves(const Question& question, const Json& design, Batch& batch, const Registry& registry);

}  // namespace kinofleet
