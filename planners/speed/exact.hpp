#pragma once

#include <vector>

#include "kinofleet/planners/speed/bas.hpp"
#include "kinofleet/planners/speed/corner_solver.hpp"

namespace kinofleet {

/// A complete and time-optimal speed solver with no LP. It starts from the fastest motion; where that meets
/// another robot it branches, into passing before and passing after, each of which adds one corner.
class ExactSolver final : public SpeedSolver {
 public:
  Time bound_arrival(const Ray& ray, int cells, Time& carry) override;
  std::optional<Move> solve(const Ray& ray, int cells, Interval arrival) override;

  [[nodiscard]] std::unique_ptr<SpeedSolver> copy() const override {
    return std::make_unique<ExactSolver>(*this);
  }

  /// As `solve`, but without trying a plain wait first, so the move always has a profile.
  std::optional<Move> solve_by_corners(const Ray& ray, int cells, Interval arrival);

 private:
  void branch(const Ray& ray, int cells);
  void branch_with(const Ray& ray, int cells, Time time, int centre, bool passed);

  BinaryAccelerationSolver waiting_;
  CornerSolver corner_solver_;
  std::vector<Corner> corners_;
  std::vector<Phase> phases_;
  std::vector<Phase> best_phases_;
  Time best_arrival_ = kForever;
};

}  // namespace kinofleet
