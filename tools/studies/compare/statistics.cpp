#include "kinofleet/tools/studies/compare/statistics.hpp"

#include <cmath>
#include <numeric>

#include <boost/math/distributions/gamma.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/students_t.hpp>

namespace kinofleet {

namespace {

constexpr double kConfidence = 0.95;

double students_t(std::size_t values, double level) {
  return quantile(boost::math::students_t(static_cast<double>(values) - 1), level);
}

double gamma_quantile(double mean, double variance, double level) {
  return variance > 0 && mean > 0
             ? quantile(boost::math::gamma_distribution(mean * mean / variance, variance / mean), level)
             : mean;
}

}  // namespace

Estimate estimate(std::span<const double> values) {
  Estimate result{static_cast<int>(values.size()), {}, {}};
  if (values.empty()) return result;
  const double count = result.count;
  const double mean = result.mean.emplace(std::accumulate(values.begin(), values.end(), 0.0) / count);
  if (values.size() == 1) return result;
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  result.margin = students_t(values.size(), 0.975) * std::sqrt(squares / (count - 1) / count);
  return result;
}

Bounds bounds_of_mean(std::span<const double> values) {
  const Estimate found = estimate(values);
  const double mean = found.mean.value_or(0);
  const double margin =
      found.margin ? *found.margin * students_t(values.size(), kConfidence) / students_t(values.size(), 0.975)
                   : HUGE_VAL;
  return {mean, mean - margin, mean + margin};
}

/// One jam or one wave makes several orders late, and more where orders are many.
double usual_cluster(double chances) {
  constexpr double kLeast = 3;
  constexpr double kShareOfRoot = 0.2;
  return std::min(chances, std::max(kLeast, kShareOfRoot * std::sqrt(chances)));
}

/// The total is a sum of clusters of unknown sizes, so this follows Fay and Feuer, "Confidence intervals for
/// directly standardized rates: a method based on the gamma distribution". The upper bound allows for one
/// more cluster than was seen. The variance comes from how the runs differ, so it holds whatever ties the
/// events of one run together.
Bounds bounds_of_rate(std::span<const Count> counts, double cluster) {
  Count total{0, 0};
  for (const Count& run : counts) total = {total.events + run.events, total.chances + run.chances};
  const double rate = total.events / total.chances;
  if (counts.size() < 2) return {rate, 0, HUGE_VAL};
  double squares = 0;
  for (const Count& run : counts) {
    const double excess = run.events - rate * run.chances;
    squares += excess * excess;
    cluster = std::max(cluster, excess);
  }
  const auto runs = static_cast<double>(counts.size());
  // A variance from few runs is unsure, by as much as Student's t is wider than the normal distribution.
  const double widening =
      students_t(counts.size(), kConfidence) / quantile(boost::math::normal(), kConfidence);
  const double variance = squares * runs / (runs - 1) * widening * widening;
  // Two runs with one event each agree by chance, so the lower bound is never tighter than Poisson's.
  const double low = gamma_quantile(total.events, std::max(variance, total.events), 1 - kConfidence);
  const double high = gamma_quantile(total.events + cluster, variance + cluster * cluster, kConfidence);
  return {rate, low / total.chances, high / total.chances};
}

}  // namespace kinofleet
