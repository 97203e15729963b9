#pragma once

#include <chrono>

namespace kinofleet {

/// Wall time since construction. For reports and time limits; simulated results never depend on it.
class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(Clock::now() - start_).count();
  }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

}  // namespace kinofleet
