#pragma once

#include <cmath>
#include <optional>
#include <span>

namespace kinofleet {

struct Estimate {
  int count = 0;
  std::optional<double> mean;
  std::optional<double> margin;  ///< Half the width of the 95% interval, by Student's t. It takes two values.

  /// Whether the interval leaves out 0.
  [[nodiscard]] bool is_beyond_noise() const { return mean && margin && std::abs(*mean) > *margin; }
};

Estimate estimate(std::span<const double> values);

/// A mean over runs, with a one-sided 95% bound on each side.
struct Bounds {
  double mean = 0;
  double low = 0;
  double high = 0;
};

/// By Student's t. With one value, the bounds are infinite.
Bounds bounds_of_mean(std::span<const double> values);

/// How often something rare happened in one run, such as a late order.
struct Count {
  double events = 0;
  double chances = 1;  ///< Such as the orders that could have been late; 1 for a plain count.
};

/// The events that an unseen cluster is taken to have, in a run with so many chances of one.
double usual_cluster(double chances);

/// Of the events for each chance. The bounds hold where most runs have none, and where they come in clusters.
/// `cluster` is the least size of a cluster that the runs may have missed. There must be some chances.
Bounds bounds_of_rate(std::span<const Count> counts, double cluster);

}  // namespace kinofleet
