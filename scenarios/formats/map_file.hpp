#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/sim/model/grid.hpp"

namespace kinofleet {

/// All that is wrong with a floor. Its message has a line for each of the first faults.
class FloorFaults : public InputError {
 public:
  explicit FloorFaults(std::vector<std::string> faults);
  [[nodiscard]] const std::vector<std::string>& all() const { return *all_; }

 private:
  std::shared_ptr<const std::vector<std::string>> all_;  ///< Shared, so that a copy cannot throw.
};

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
  std::map<Cell, Heading> arrows = {};  ///< `grid` obeys them.

  /// By cell and heading, if the map has them: what it charges for leaving that way. A closed way has 1.
  std::vector<std::array<double, 4>> weights = {};
  std::string weights_warning = {};  ///< The one among `warnings` that says that they are not used.

  std::vector<int> lines = {};  ///< By row, or by cell where each has its own: its line in the file.
  std::string exits_name = {};  ///< The same for an exits file, if there is one.
  std::vector<int> exits_lines = {};

  /// The cause, after the file and the cell's line, and those of the exits.
  [[nodiscard]] std::string fault_at(Cell cell, const std::string& cause) const;

  /// As a layout has them. A layout has no sign for goals, nor for the ways that an exits file closes.
  [[nodiscard]] std::vector<std::string> rows() const;
};

/// Tells the format from the content: a layout, or a map of MovingAI, the League of Robot Runners, RHCR or
/// LSMART.
FloorPlan parse_map(std::string_view text, const std::string& name);

/// The rows of a layout, which messages number from 1.
FloorPlan parse_rows(std::span<const std::string> rows, const std::string& name);

/// No robot enters or leaves a cell against its arrow.
Grid with_arrows(const Grid& grid, const std::map<Cell, Heading>& arrows);

}  // namespace kinofleet
