#pragma once

#include <string>

#include "kinofleet/sim/engine/options.hpp"

namespace kinofleet {

// Times and late shares are of the work that a run got to. The less it does, the better they can look. These
// functions take a run's result, of any release, and the dotted key of one of its figures.

std::int64_t unfinished_orders(const Json& result);

/// Whether its work was a file of orders or tasks, and all of that is done.
bool has_finished_its_list(const Json& result);

/// Whether the figure tells how long orders or tasks waited, or how many were late.
bool is_about_waiting(const std::string& key);

/// Whether the figure looks better for the part of a list that the run left undone. A few orders that came in
/// just before the end do not count, nor do those that have waited less than `harmless_seconds`.
bool is_flattered_by_unfinished_work(const Json& result, const std::string& key, double harmless_seconds = 0);

}  // namespace kinofleet
