#pragma once

#include <iosfwd>
#include <map>
#include <span>
#include <string>

#include "kinofleet/sim/model/world.hpp"
#include "kinofleet/sim/tasks/station.hpp"

namespace kinofleet {

/// Streams a trace as JSON Lines. The header is written on construction.
class TraceWriter {
 public:
  TraceWriter(std::ostream& out, const World& world, std::span<const Pose> starts,
              std::span<const Cell> shelves, const std::string& planner,
              std::span<const Station> stations = {});

  void write(int robot, const Standing& before, const Action& action);
  void finish(Time end, std::int64_t goals);

 private:
  void append_profile(const Standing& before, const Action& move);

  std::ostream& out_;
  const World& world_;
  std::map<Cell, int> shelf_numbers_;  ///< By the cell where each was last put down.
  std::vector<int> carried_;           ///< By robot: the shelf that it last lifted.
  std::string line_;
};

}  // namespace kinofleet
