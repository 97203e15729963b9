#pragma once

#include <optional>
#include <span>

namespace kinofleet {

struct Estimate {
  int count = 0;
  std::optional<double> mean;
  std::optional<double> margin;  ///< Half the width of the 95% interval, by Student's t. It takes two values.
  std::optional<double> one_sided_margin =
      std::nullopt;  ///< From the mean to a one-sided 95% bound, likewise.
};

Estimate estimate(std::span<const double> values);

}  // namespace kinofleet
