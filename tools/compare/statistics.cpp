#include "kinofleet/tools/compare/statistics.hpp"

#include <cmath>
#include <numeric>

#include <boost/math/distributions/students_t.hpp>

namespace kinofleet {

Estimate estimate(std::span<const double> values) {
  Estimate result{static_cast<int>(values.size()), {}, {}};
  if (values.empty()) return result;
  const double count = result.count;
  const double mean = result.mean.emplace(std::accumulate(values.begin(), values.end(), 0.0) / count);
  if (values.size() == 1) return result;
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  result.one_sided_margin =
      quantile(boost::math::students_t(count - 1), 0.95) * std::sqrt(squares / (count - 1) / count);
  result.margin =
      quantile(boost::math::students_t(count - 1), 0.975) * std::sqrt(squares / (count - 1) / count);
  return result;
}

}  // namespace kinofleet
