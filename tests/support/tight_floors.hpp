#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace kinofleet {

/// A random floor of 9 to 22 cells with 2 to 4 robots, on which a search of all joint states proves that each
/// robot can always get to each of its goals. That search shares no code with the last resort.
struct TightFloor {
  /// With shelves it has one station and up to three of them, and the proof covers all ways to carry them.
  TightFloor(std::uint64_t seed, bool with_shelves);

  std::string layout;
  std::vector<int> free_cells;
  int robots = 0;
};

}  // namespace kinofleet
