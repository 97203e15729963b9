#include "kinofleet/sim/execution/halts.hpp"

#include <algorithm>

namespace kinofleet {

RandomHalts::RandomHalts(const Delays& delays, std::size_t robots, std::uint64_t seed) : delays_(delays) {
  for (std::size_t robot = 0; robot < robots; ++robot) streams_.emplace_back(seed, Stream::delays, robot);
}

Halt RandomHalts::next(int robot, Time time) {
  Random& random = streams_[robot];
  const double gap = std::min(1e9, -std::log1p(-random.between(0, 1)) / delays_.rate);
  const double seconds = random.between(to_seconds(delays_.shortest), to_seconds(delays_.longest));
  return {robot, time + std::max<Time>(1, from_seconds(gap)), from_seconds(seconds)};
}

}  // namespace kinofleet
