#pragma once

#include <limits>
#include <stdexcept>

#include "kinofleet/sim/system/stopwatch.hpp"

namespace kinofleet {

class OutOfTime : public std::runtime_error {
 public:
  OutOfTime() : std::runtime_error("the time limit was reached") {}
};

/// For work that can take long: it lets whoever started the run end it, as on Ctrl-C in Python.
void look_for_abort();

/// A limit on wall time, counted from construction. Lifelong runs have none, so that they repeat exactly.
class Deadline {
 public:
  Deadline() = default;
  explicit Deadline(double seconds) : seconds_(seconds) {}

  [[nodiscard]] bool is_set() const { return seconds_ < std::numeric_limits<double>::infinity(); }

  /// Infinite if none is set.
  [[nodiscard]] double seconds_left() const { return seconds_ - stopwatch_.seconds(); }

  /// Throws OutOfTime once it has passed.
  void check() const {
    if (!is_set()) return;
    look_for_abort();
    if (stopwatch_.seconds() > seconds_) throw OutOfTime();
  }

 private:
  Stopwatch stopwatch_;
  double seconds_ = std::numeric_limits<double>::infinity();
};

}  // namespace kinofleet
