#pragma once

#include <filesystem>

#include "kinofleet/sim/simulation/scenario.hpp"

namespace kinofleet {

/// Writes a row for each order into the run's folder, as orders.csv. If a file of the user's has that name,
/// it takes another, and returns a warning that says so.
std::optional<std::string> write_order_table(const std::filesystem::path& folder, const OrderTally& tally,
                                             const Scenario& scenario);

/// Where it is, or would be, in a run's folder.
std::filesystem::path order_table_in(const std::filesystem::path& folder);

/// Removes one that an earlier run has left there.
void remove_order_table(const std::filesystem::path& folder);

}  // namespace kinofleet
