#include "kinofleet/sim/tasks/admission.hpp"

#include <algorithm>

namespace kinofleet {

void Admission::expect(Time arrival) {
  arrivals_.insert(std::ranges::upper_bound(arrivals_, arrival), arrival);
}

bool Admission::admit(Time arrival) {
  const auto added = arrivals_.insert(std::ranges::upper_bound(arrivals_, arrival), arrival);
  Time station_free = arrivals_.front();
  for (const Time next : arrivals_) {
    if (station_free - next > longest_wait_) {
      arrivals_.erase(added);
      return false;
    }
    station_free = std::max(station_free, next) + turn_;
  }
  return true;
}

}  // namespace kinofleet
