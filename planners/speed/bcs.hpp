#pragma once

#include <map>

#include "kinofleet/planners/speed/bezier_lp.hpp"
#include "kinofleet/planners/speed/exact.hpp"

namespace kinofleet {

/// The Bézier-Curve Solver. The shortest curve on a free ray is fitted once for each length, and serves
/// wherever a wait before it is as good as slowing down. Otherwise the exact solver names the safe intervals
/// and the least action time, and a curve is fitted through those.
class BezierCurveSolver final : public SpeedSolver {
 public:
  explicit BezierCurveSolver(int control_points) : fit_(control_points) {}

  [[nodiscard]] std::unique_ptr<SpeedSolver> copy() const override {
    return std::make_unique<BezierCurveSolver>(*this);
  }

  Time bound_arrival(const Ray& ray, int cells, Time& carry) override;
  std::optional<Move> solve(const Ray& ray, int cells, Interval arrival) override;
  [[nodiscard]] bool is_slow() const override { return true; }

 private:
  struct FreeRun {
    std::shared_ptr<const SpeedProfile> profile;
    Time duration = 0;
    std::vector<Interval> occupancy;
  };

  const FreeRun& free_run(const Kinematics& kinematics, int cells);
  std::optional<Move> fit_along(const Ray& ray, int cells, const Move& guide, Time bound);

  ExactSolver exact_;
  BezierFit fit_;
  std::map<std::tuple<double, double, double, double, int>, FreeRun> free_runs_;
  std::vector<Corner> corners_;
};

}  // namespace kinofleet
