#pragma once

#include <iosfwd>
#include <optional>
#include <string>

namespace kinofleet {

struct TraceVerdict {
  std::optional<std::string> fault;  ///< The first one found; none if the trace is valid.
  std::size_t robots = 0;
  double seconds = 0;
  std::int64_t goals = 0;
  std::optional<std::int64_t> units = std::nullopt;  ///< Picked, if the run has orders.
  std::optional<double> lowest_level =
      std::nullopt;  ///< In Wh, at the end of any action, if it has batteries.
};

/// Rebuilds the motion from the trace alone, to a millimetre and a millisecond, and checks limits,
/// continuity, walls, shelves, collisions, the goal count, battery levels, closures, and the stock and orders
/// behind each pick. It uses none of the planners' occupancy code. Throws InputError if the input is no trace
/// at all.
TraceVerdict check_trace(std::istream& in, const std::string& name);

}  // namespace kinofleet
