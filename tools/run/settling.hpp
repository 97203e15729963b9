#pragma once

#include <cstdint>
#include <span>

namespace kinofleet {

// All take values for equal spans of time, of which there are at least 8. `warm_up` counts spans.

/// How many spans at the start to leave out, and at most half: the number that gives the mean of the rest its
/// least standard error. This is White's marginal standard error rule, MSER.
std::size_t spans_to_leave_out(std::span<const double> rates);

/// Whether the rate is level once those, and at least `warm_up`, are left out. A drift counts only if it is
/// both large and beyond chance, so a run with few events passes unless they stop. `events` is their number.
bool has_settled(std::span<const double> rates, std::size_t warm_up, std::int64_t events = 0);

/// Whether a queue, given by its length at the end of each span, grows by more than chance would make it.
/// `arrivals` is of all spans.
bool does_queue_grow(std::span<const double> lengths, std::size_t warm_up, std::int64_t arrivals);

}  // namespace kinofleet
