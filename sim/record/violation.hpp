#pragma once

#include <stdexcept>

#include <fmt/core.h>

#include "kinofleet/sim/record/trace_reader.hpp"

// What the parts of the trace check share.

namespace kinofleet {

inline constexpr double kTraceTolerance = 1e-3;  ///< Seconds, metres, m/s and m/s² alike.

/// A trace shows something that cannot be. The message is the cause alone.
class Violation : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline void require(bool condition, const char* otherwise) {
  if (!condition) throw Violation(otherwise);
}

inline std::string point_name(Point cell) { return fmt::format("[{}, {}]", cell.x, cell.y); }

}  // namespace kinofleet
