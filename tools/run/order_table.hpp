#pragma once

#include "kinofleet/sim/simulation/scenario.hpp"
#include "kinofleet/tools/run/output/output_folder.hpp"

namespace kinofleet {

/// Drafts a row for each order, as orders.csv. If a file of the user's has that name, it takes another, and
/// returns a warning that says so. That file is often the run's own input, so not even force replaces it.
std::optional<std::string> write_order_table(OutputFolder& folder, const OrderTally& tally,
                                             const Scenario& scenario);

/// Its name: the first that no file of the user's has.
std::string order_table_in(const OutputFolder& folder);

}  // namespace kinofleet
