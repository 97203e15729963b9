#pragma once

#include <filesystem>
#include <optional>

#include "kinofleet/scenarios/plans/imported_floor.hpp"
#include "kinofleet/sim/model/cell_size.hpp"

namespace kinofleet {

// Cells are laid from the picture's top left corner. One is a wall if any
// pixel in it is not free, or if it is cut off from the largest free region.

/// From a ROS map's YAML file. A `mask` is another such file, whose occupied pixels are kept out of.
ImportedFloor floor_from_ros_map(const std::filesystem::path& file,
                                 const std::optional<std::filesystem::path>& mask, CellSize size);

/// From a plan with dark walls on light or clear paper.
ImportedFloor floor_from_picture(const std::filesystem::path& file, double metres_a_pixel, CellSize size);

}  // namespace kinofleet
