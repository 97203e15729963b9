#pragma once

#include <map>

#include "kinofleet/sim/tasks/task_streams.hpp"

namespace kinofleet {

/// The rule of the sorting centre in Li et al., "Lifelong Multi-Agent Path Finding in Large-Scale
/// Warehouses". Dealt in turn, its trips take each robot by turns to an induct cell and to a random cell of a
/// random eject station. The induct cell is the one with the least distance plus a charge for each robot
/// bound there.
class SortingTasks final : public TaskList {
 public:
  /// `ejects` has the cells of each eject station.
  SortingTasks(const std::vector<Cell>& inducts, std::vector<std::vector<Cell>> ejects, std::size_t robots,
               GoalTimes times, std::uint64_t seed);

  [[nodiscard]] std::unique_ptr<TaskList> copy() const override {
    return std::make_unique<SortingTasks>(*this);
  }

  [[nodiscard]] bool is_fixed() const override { return false; }
  void start(Trip& trip, const World& world, Cell from) override;
  void end(const Trip& trip) override;

 private:
  struct Induct {
    int robots = 0;                   ///< That are bound there.
    std::vector<int> distances = {};  ///< By cell.
  };

  std::map<Cell, Induct> inducts_;
  const Grid* measured_ = nullptr;  ///< The floor that the distances are for.
};

}  // namespace kinofleet
