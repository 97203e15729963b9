#pragma once

#include <optional>
#include <span>
#include <vector>

#include <boost/container/static_vector.hpp>

#include "kinofleet/sim/model/random.hpp"
#include "kinofleet/sim/rescue/shifts.hpp"

namespace kinofleet {

/// The cell of each robot.
using Placement = std::vector<Cell>;

/// A cell and its free neighbours.
using Choices = boost::container::static_vector<Cell, 5>;

/// One step of PIBT for a whole one-shot fleet, blind to headings. It has the swap rule of Okumura,
/// "Improving LaCAM for Scalable Eventually Optimal Multi-Agent Pathfinding". Robots never rotate round a
/// loop, which robots that take time to start cannot do.
class JointStep {
 public:
  explicit JointStep(const Episode& episode);

  [[nodiscard]] Choices choices_at(Cell cell) const;

  /// All robots, by their time from start to goal.
  [[nodiscard]] const std::vector<int>& farthest_first() const { return farthest_first_; }

  /// The robots of `prescribed` go where it says, and the others choose in `order`. None if that fails.
  std::optional<Placement> step(const Placement& from, std::span<const int> order,
                                std::span<const Shift> prescribed);

 private:
  static constexpr int kNobody = -1;
  static constexpr Cell kUndecided = -1;

  bool choose(int robot);
  void claim(int robot, Cell cell);
  [[nodiscard]] bool closes_loop(int robot, Cell cell) const;
  [[nodiscard]] int partner_for_swap(int robot, Cell wish) const;
  [[nodiscard]] bool must_swap(int pusher, int pushed, Cell behind, Cell ahead) const;
  [[nodiscard]] bool leads_to_junction(Cell behind, Cell ahead) const;
  [[nodiscard]] Choices ways_on(Cell behind, Cell ahead) const;
  [[nodiscard]] Time time_to_go(int robot, Cell cell) const { return tables_[robot]->from_cell(cell); }

  const Grid& grid_;
  Random random_;
  std::vector<std::shared_ptr<const TravelTable>> tables_;  ///< By robot.
  std::vector<int> farthest_first_;
  const Placement* from_ = nullptr;
  Placement to_;
  std::vector<int> occupants_;  ///< By cell, before the step.
  std::vector<int> claimants_;  ///< By cell, after it.
};

}  // namespace kinofleet
