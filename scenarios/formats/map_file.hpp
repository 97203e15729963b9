#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "kinofleet/sim/model/grid.hpp"

namespace kinofleet {

/// A map, with the cells that its file marks. Lists are in reading order.
struct FloorPlan {
  std::string name;  ///< The file, for messages.
  Grid grid;
  std::vector<Cell> shelves = {};
  std::vector<Cell> endpoints = {};            ///< Where random goals lie; if there are none, anywhere.
  std::vector<Cell> workstations = {};         ///< If there are any, every other random goal is one of them.
  std::vector<Cell> replenishment = {};        ///< Those of the stations that are for it.
  std::vector<Cell> inducts = {};              ///< Of a sorting centre.
  std::vector<std::vector<Cell>> ejects = {};  ///< Likewise, by eject station.
  std::vector<std::string> warnings = {};

  /// By cell and heading, if the map has them: what it charges for leaving that way. A closed way has 1.
  std::vector<std::array<double, 4>> weights = {};
  std::string weights_warning = {};  ///< The one among `warnings` that says that they are not used.

  std::vector<int> lines = {};  ///< By row, or by cell where each has its own: its line in the file.
  std::string exits_name = {};  ///< The same for an exits file, if there is one.
  std::vector<int> exits_lines = {};

  /// Throws InputError that names the file and the cell's line, and those of the exits.
  [[noreturn]] void refuse(Cell cell, const std::string& cause) const;
};

/// Tells the format from the content: a layout, or a map of MovingAI, the League of Robot Runners, RHCR or
/// LSMART.
FloorPlan parse_map(std::string_view text, const std::string& name);

}  // namespace kinofleet
