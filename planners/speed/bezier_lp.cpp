#include "kinofleet/planners/speed/bezier_lp.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <ClpSimplex.hpp>

namespace kinofleet {
namespace {

constexpr double kFits = 1e-7;  ///< Metres.

/// The weight of each advance in the distance at `u` in [0, 1]: the sum of the Bernstein basis from there on.
std::vector<double> advance_weights(int points, double u) {
  std::vector<double> basis(points);
  basis[0] = 1;
  for (int degree = 1; degree < points; ++degree) {
    for (int i = degree; i > 0; --i) basis[i] += u * (basis[i - 1] - basis[i]);
    basis[0] *= 1 - u;
  }
  for (int i = points - 2; i >= 0; --i) basis[i] += basis[i + 1];
  return {basis.begin() + 2, basis.end() - 1};
}

/// A sparse matrix, built a row at a time.
struct Rows {
  std::vector<CoinBigIndex> starts = {0};
  std::vector<int> columns;
  std::vector<double> values;
  std::vector<double> lower;
  std::vector<double> upper;

  void add(int column, double value) {
    if (std::abs(value) < 1e-12) return;
    columns.push_back(column);
    values.push_back(value);
  }
  void end_row(double least, double most) {
    starts.push_back(static_cast<CoinBigIndex>(columns.size()));
    lower.push_back(least);
    upper.push_back(most);
  }
};

}  // namespace

BezierFit::BezierFit(int control_points) : points_(control_points), lp_(std::make_unique<ClpSimplex>()) {
  lp_->setLogLevel(0);
  lp_->scaling(0);
  lp_->setPrimalTolerance(1e-9);
}

/// The other members last for one fit only.
BezierFit::BezierFit(const BezierFit& other)
    : points_(other.points_), lp_(std::make_unique<ClpSimplex>(*other.lp_)), basis_(other.basis_) {}

BezierFit::~BezierFit() = default;

/// The unknowns are the advances from one control point to the next, the first and last being 0 for rest, and
/// the miss. A curve lies in the hull of its control points, so bounds on advances and on their differences
/// bound speed and acceleration everywhere.
double BezierFit::miss(double duration) {
  const int advances = points_ - 3;
  const int degree = points_ - 1;
  const double per_acceleration = duration * duration / (degree * (degree - 1));
  const double gain = limits_.acceleration * per_acceleration;
  const double loss = limits_.deceleration * per_acceleration;
  std::vector<double> upper(advances + 1, limits_.max_speed * duration / degree);
  upper[0] = std::min(upper[0], gain);
  upper[advances - 1] = std::min(upper[advances - 1], loss);
  upper[advances] = COIN_DBL_MAX;
  std::vector<double> objective(advances + 1);
  objective[advances] = 1;

  Rows rows;
  for (int column = 1; column < advances; ++column) {
    rows.add(column - 1, -1);
    rows.add(column, 1);
    rows.end_row(-loss, gain);
  }
  for (int column = 0; column <= advances; ++column) rows.add(column, 1);
  rows.end_row(length_, COIN_DBL_MAX);
  for (int column = 0; column < advances; ++column) rows.add(column, 1);
  rows.end_row(-COIN_DBL_MAX, length_);
  for (const Corner& corner : corners_) {
    const std::vector<double> weights = advance_weights(points_, std::min(1.0, corner.time / duration));
    for (int column = 0; column < advances; ++column) rows.add(column, weights[column]);
    rows.add(advances, corner.passed ? 1 : -1);
    rows.end_row(corner.passed ? corner.distance : -COIN_DBL_MAX,
                 corner.passed ? COIN_DBL_MAX : corner.distance);
  }

  const auto row_count = static_cast<int>(rows.lower.size());
  const CoinPackedMatrix matrix(false, advances + 1, row_count, rows.starts.back(), rows.values.data(),
                                rows.columns.data(), rows.starts.data(), nullptr);
  lp_->loadProblem(matrix, nullptr, upper.data(), objective.data(), rows.lower.data(), rows.upper.data());
  if (std::ssize(basis_) == advances + 1 + row_count) lp_->copyinStatus(basis_.data());
  lp_->dual();
  if (!lp_->isProvenOptimal()) {
    basis_.clear();
    return length_;
  }
  basis_.assign(lp_->statusArray(), lp_->statusArray() + advances + 1 + row_count);
  const double* solution = lp_->primalColumnSolution();
  if (solution[advances] > kFits) return solution[advances];

  std::vector<double> points = {0, 0};
  for (int column = 0; column < advances; ++column) points.push_back(points.back() + solution[column]);
  points.push_back(points.back());
  fitted_ = SpeedProfile::from_bezier(duration, std::move(points));
  return 0;
}

/// Golden-section search for a duration that fits, in a valley of the miss.
std::optional<double> BezierFit::descend(double low, double high, double precision) {
  constexpr double kGolden = 0.3819660112501051;
  double inner = low + kGolden * (high - low);
  double inner_miss = miss(inner);
  while (inner_miss > 0 && high - low > precision) {
    const bool upwards = high - inner > inner - low;
    const double probe = inner + kGolden * ((upwards ? high : low) - inner);
    const double probe_miss = miss(probe);
    if (probe_miss < inner_miss) {
      (upwards ? low : high) = inner;
      inner = probe;
      inner_miss = probe_miss;
    } else {
      (upwards ? high : low) = probe;
    }
  }
  return inner_miss == 0 ? std::optional(inner) : std::nullopt;
}

/// When intervals close, a curve can be too long as well as too short, so bisecting the whole range could
/// step over all that fit. This walks up in growing strides, and looks into every valley that it passes.
std::optional<double> BezierFit::find_fitting_duration(double& too_short, double most, double precision) {
  double last = too_short;
  double last_miss = COIN_DBL_MAX;
  bool falling = true;
  for (double stride = std::max(precision, too_short / points_); last < most; stride *= 2) {
    const double duration = std::min(most, last + stride);
    const double this_miss = miss(duration);
    if (this_miss == 0) {
      too_short = last;
      return duration;
    }
    if (falling && this_miss > last_miss) {
      if (const auto found = descend(too_short, duration, precision)) return found;
    }
    falling = this_miss <= last_miss;
    too_short = std::exchange(last, duration);
    last_miss = this_miss;
  }
  return std::nullopt;
}

std::optional<SpeedProfile> BezierFit::shortest(const Limits& limits, double length,
                                                std::span<const Corner> corners, double least, double most,
                                                double precision) {
  limits_ = limits;
  length_ = length;
  corners_ = corners;
  basis_.clear();
  double too_short = least;
  std::optional<double> fits = find_fitting_duration(too_short, most, precision);
  if (!fits) return std::nullopt;
  while (*fits - too_short > precision) {
    const double middle = (too_short + *fits) / 2;
    (miss(middle) == 0 ? *fits : too_short) = middle;
  }
  return fitted_;
}

}  // namespace kinofleet
