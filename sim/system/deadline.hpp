#pragma once

#include <functional>
#include <limits>
#include <stdexcept>

#include "kinofleet/sim/system/stopwatch.hpp"

namespace kinofleet {

class OutOfTime : public std::runtime_error {
 public:
  OutOfTime() : std::runtime_error("the time limit was reached") {}
};

/// A limit on wall time, counted from construction. Lifelong runs have none, so that they repeat exactly.
class Deadline {
 public:
  Deadline() = default;

  /// Each `check` calls `on_check`, perhaps on several threads. That may throw.
  explicit Deadline(double seconds, std::function<void()> on_check = nullptr)
      : seconds_(seconds), on_check_(std::move(on_check)) {}

  [[nodiscard]] bool is_set() const { return seconds_ < std::numeric_limits<double>::infinity(); }

  /// Infinite if none is set.
  [[nodiscard]] double seconds_left() const { return seconds_ - stopwatch_.seconds(); }

  /// Throws OutOfTime once it has passed.
  void check() const {
    if (on_check_) on_check_();
    if (is_set() && stopwatch_.seconds() > seconds_) throw OutOfTime();
  }

 private:
  Stopwatch stopwatch_;
  double seconds_ = std::numeric_limits<double>::infinity();
  std::function<void()> on_check_;
};

}  // namespace kinofleet
