#pragma once

#include <span>

namespace kinofleet {

// Both take a rate over equal spans of time, of which there are at least 8.

/// How many spans at the start to leave out, and at most half: the number that gives the mean of the rest its
/// least standard error. This is White's marginal standard error rule, MSER.
std::size_t spans_to_leave_out(std::span<const double> rates);

/// Whether the rate is level once those, and at least `warm_up`, are left out. A drift counts only if it is
/// both large and beyond chance, so a run with few goals passes unless they stop.
bool has_settled(std::span<const double> rates, std::size_t warm_up);

}  // namespace kinofleet
