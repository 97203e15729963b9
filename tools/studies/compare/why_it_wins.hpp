#pragma once

#include <string>
#include <vector>

#include "kinofleet/tools/studies/compare/presentation.hpp"
#include "kinofleet/tools/studies/compare/sweep_results.hpp"

namespace kinofleet {

/// The measures of the reasons for waiting begin with this.
inline constexpr std::string_view kWaitingPerGoal = "per_goal.waiting_by_reason.";

/// The reasons for which robots of any of these waited.
std::set<std::string> reasons_for_waiting(const std::vector<const GroupResults*>& groups);

/// Among groups that differ on the compared axis alone, a sentence for each that the best one beats: where
/// the time was saved. Both the lead and the saving must be beyond the noise.
std::vector<std::string> why_it_wins(const Experiment& experiment, const Presentation& presentation,
                                     const std::vector<GroupResults>& results);

}  // namespace kinofleet
