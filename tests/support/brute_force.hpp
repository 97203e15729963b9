#pragma once

#include "random_cases.hpp"

namespace kinofleet {

/// The least f_win of a case with wait-then-fastest moves; kForever if it has no route. It uses no heuristic
/// and no safe intervals: it tries every turn, every move, and every departure that a reservation's end
/// suggests.
Time brute_force_cost(const SearchCase& problem);

}  // namespace kinofleet
