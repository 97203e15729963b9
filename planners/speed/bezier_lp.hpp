#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "kinofleet/planners/speed/corner_solver.hpp"

class ClpSimplex;

namespace kinofleet {

/// Fits a Bézier curve of distance against time between corners, by a linear program for each action time
/// tried. See Yan and Li, "Multi-Agent Motion Planning with Bézier Curve Optimization under Kinodynamic
/// Constraints".
class BezierFit {
 public:
  explicit BezierFit(int control_points);
  BezierFit(const BezierFit& other);
  ~BezierFit();

  /// The shortest curve with a duration from `least` to `most` seconds, to within `precision`.
  std::optional<SpeedProfile> shortest(const Limits& limits, double length, std::span<const Corner> corners,
                                       double least, double most, double precision);

 private:
  /// How far the best curve of this duration misses its corners and its length, in metres. 0 if it fits.
  double miss(double duration);
  std::optional<double> find_fitting_duration(double& too_short, double most, double precision);
  std::optional<double> descend(double low, double high, double precision);

  int points_;
  std::unique_ptr<ClpSimplex> lp_;
  std::vector<unsigned char> basis_;  ///< Of the last program, to warm-start the next.
  Limits limits_;
  double length_ = 0;
  std::span<const Corner> corners_;
  std::optional<SpeedProfile> fitted_;  ///< The last curve that did fit.
};

}  // namespace kinofleet
