#include "kinofleet/sim/dispatch/admission.hpp"

#include <algorithm>

namespace kinofleet {

std::vector<Admission::Visit>::iterator Admission::insert(Visit visit) {
  return visits_.insert(std::ranges::upper_bound(visits_, visit.arrival, {}, &Visit::arrival), visit);
}

bool Admission::admit(Visit visit) {
  const auto added = insert(visit);
  std::vector<Time> departures;
  for (const auto [arrival, turn, longest_wait] : visits_) {
    const Time served = departures.empty() ? arrival : std::max(arrival, departures.back());
    const auto ahead = departures.end() - std::ranges::upper_bound(departures, arrival - bounds_.lane_time);
    if (served - arrival > std::min(longest_wait, bounds_.longest_wait) || ahead > bounds_.most_ahead) {
      visits_.erase(added);
      return false;
    }
    departures.push_back(served + turn);
  }
  return true;
}

}  // namespace kinofleet
