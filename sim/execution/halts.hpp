#pragma once

#include <cstdint>
#include <vector>

#include "kinofleet/sim/model/random.hpp"
#include "kinofleet/sim/model/time.hpp"

namespace kinofleet {

struct Halt {
  int robot = 0;
  Time at = 0;
  Time duration = 0;  ///< kForever takes the robot out for good.
};

/// What keeps robots from being on time.
struct Delays {
  double rate = 0;  ///< Random halts per robot per second.
  Time shortest = kSecond;
  Time longest = 5 * kSecond;
  std::vector<Halt> scripted = {};

  [[nodiscard]] bool any() const { return rate > 0 || !scripted.empty(); }
};

/// Each robot's random halts are a Poisson process on a stream of its own, so every planner meets the same
/// ones.
class RandomHalts {
 public:
  RandomHalts(const Delays& delays, std::size_t robots, std::uint64_t seed);

  /// The robot's next halt after the one at `time`. The rate must not be 0.
  Halt next(int robot, Time time);

 private:
  const Delays& delays_;
  std::vector<Random> streams_;
};

}  // namespace kinofleet
