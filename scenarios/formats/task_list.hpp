#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "kinofleet/sim/model/grid.hpp"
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

  /// Throws InputError that names the file and the line of the entry with `cells[index]`.
  [[noreturn]] void refuse(std::size_t index, const std::string& cause) const;
};

/// A `.tasks` or `.agents` file: a count, then a line for each entry with its locations, parted by commas.
CellList parse_locations(std::string_view text, const std::string& name, const Grid& grid);

}  // namespace kinofleet
