#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "kinofleet/scenarios/formats/map_file.hpp"
#include "kinofleet/sim/model/time.hpp"

namespace kinofleet {

/// The entries of a file of tasks or robots. Each is one or more free cells, in order.
struct CellList {
  struct Entry {
    int line = 0;
    int first = 0;  ///< In `cells`.
    int count = 0;
    Time release = 0;
  };

  std::string name;  ///< The file, for messages.
  std::vector<Entry> entries = {};
  std::vector<Cell> cells = {};
  std::vector<Time> stays = {};  ///< The time at each of them, if the file gives that.

  /// Throws InputError that names the file and the line of the entry with `cells[index]`.
  [[noreturn]] void refuse(std::size_t index, const std::string& cause) const;
};

/// A `.tasks` or `.agents` file: a count, then a line for each entry with its locations, parted by commas.
CellList parse_locations(std::string_view text, const std::string& name, const Grid& grid,
                         std::vector<std::string>& notes);

/// A `.task` file: a count, then a line for each task with its release time, its pickup and its delivery as
/// numbers of the map's endpoints, and the time at each.
bool is_pickup_and_delivery(std::string_view text);
CellList parse_pickup_and_delivery(std::string_view text, const std::string& name, const FloorPlan& floor,
                                   std::vector<std::string>& notes);

}  // namespace kinofleet
