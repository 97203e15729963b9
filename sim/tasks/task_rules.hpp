#pragma once

#include <memory>
#include <vector>

#include "kinofleet/sim/model/calendar.hpp"
#include "kinofleet/sim/tasks/task_streams.hpp"

namespace kinofleet {

/// Where tasks come from and how they reach robots.
struct TaskRules {
  std::shared_ptr<const TaskList> list;  ///< As it is before the run. Null with orders.
  std::vector<Cell> shelves;             ///< By id: where each stands at the start.
  std::vector<Station> stations;         ///< By id.
  std::shared_ptr<const Calendar> calendar = std::make_shared<Calendar>();
  bool carries_shelves = false;  ///< Whether trips take shelves to stations, and do not only visit cells.

  bool is_endless =
      true;  ///< Whether tasks are made as they are needed, and so have no release of their own.

  bool has_assigner = false;   ///< Whether trips go through a pool.
  bool moves_shelves = false;  ///< Whether a shelf may be put down in another cell than it came from.

  int pool = 0;                       ///< How many open tasks the assigner has to choose from.
  bool pool_counts_assigned = false;  ///< A task then leaves the pool only when it is finished.
  int look_ahead = 0;                 ///< A robot with this many goals pending gets no further task.

  /// How many turns a robot may be expected to wait where there is no queue lane. None if that follows from
  /// the room there, and from the traffic.
  std::optional<double> station_queue = 0;

  /// A robot gets its next trip this long before it is free at the soonest: the later, the better informed.
  Time notice = 0;
};

}  // namespace kinofleet
