#pragma once

#include <optional>
#include <span>

namespace kinofleet {

struct Estimate {
  int count = 0;
  std::optional<double> mean;
  std::optional<double> margin;  ///< Half the width of the 95% interval, by Student's t. It takes two values.
};

Estimate estimate(std::span<const double> values);

}  // namespace kinofleet
