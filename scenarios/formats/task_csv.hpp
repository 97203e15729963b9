#pragma once

#include "kinofleet/scenarios/formats/task_list.hpp"

namespace kinofleet {

/// A task list from a spreadsheet: the columns x and y, and optionally release and task. Rows in a run with
/// the same task are that task's goals, in order. What is passed over is named in `notes`.
CellList parse_task_csv(std::string_view text, const std::string& name, const Grid& grid,
                        std::vector<std::string>& notes);

/// Either that or a list of locations, told apart by content.
CellList parse_tasks(std::string_view text, const std::string& name, const FloorPlan& floor,
                     std::vector<std::string>& notes);

}  // namespace kinofleet
