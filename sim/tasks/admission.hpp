#pragma once

#include <vector>

#include "kinofleet/sim/model/time.hpp"

namespace kinofleet {

/// Decides which robots may set off for one station. A fixed number of tickets would either starve a far
/// station or crowd a near one, so robots are admitted by when they would arrive.
class Admission {
 public:
  /// `turn` is the time from one robot's service to the next's.
  Admission(Time turn, int queue_length) : turn_(turn), longest_wait_(turn * queue_length) {}

  /// Notes a robot that is already on its way.
  void expect(Time arrival);

  /// Admits a robot unless it, or one that it would hold up, had to wait longer than the queue allows.
  bool admit(Time arrival);

 private:
  Time turn_;
  Time longest_wait_;
  std::vector<Time> arrivals_;  ///< Sorted.
};

}  // namespace kinofleet
