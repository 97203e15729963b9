#include "kinofleet/sim/model/tolls.hpp"

#include <algorithm>

namespace kinofleet {

Tolls::Tolls(const Grid& grid, const Table& leaving) : to_edge_(leaving.size()) {
  const auto add = [&](Cell cell, Heading heading) {
    if (grid.free_ahead(cell, heading) == 0) return;
    to_edge_[cell][heading] = leaving[cell][heading] + to_edge_[grid.next(cell, heading)][heading];
    highest_ = std::max(highest_, leaving[cell][heading]);
  };
  for (Cell cell = 0, mirrored = grid.size() - 1; cell < grid.size(); ++cell, --mirrored) {
    for (const Heading heading : {kNorth, kWest}) {
      add(cell, heading);
      add(mirrored, opposite(heading));
    }
  }
}

}  // namespace kinofleet
