#pragma once

#include <string>
#include <vector>

namespace kinofleet {

struct ImportedFloor {
  std::vector<std::string> rows;           ///< Of a layout.
  std::vector<std::string> exits = {};     ///< The rows of its exits file, if it needs one.
  std::vector<std::string> warnings = {};  ///< Of what may not be as it was meant.
};

}  // namespace kinofleet
