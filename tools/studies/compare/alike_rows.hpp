#pragma once

#include "kinofleet/sim/engine/registry.hpp"
#include "kinofleet/tools/studies/compare/experiment.hpp"

namespace kinofleet {

/// Some defaults follow from the planner or from other keys, and would make rows differ in more than what is
/// varied. This sets such keys alike in the groups' configs, wherever the user has not set them. It returns a
/// sentence for each.
std::vector<std::string> make_rows_alike(Experiment& experiment, const Registry& registry);

}  // namespace kinofleet
