#include "kinofleet/tools/run/distribution.hpp"

#include <algorithm>
#include <numeric>

#include <nlohmann/json.hpp>

namespace kinofleet {

Json distribution(std::vector<double> values) {
  if (values.empty()) return nullptr;
  std::ranges::sort(values);
  const auto percentile = [&](std::size_t percent) {
    return values[(values.size() * percent + 99) / 100 - 1];
  };
  return {{"mean", std::reduce(values.begin(), values.end()) / static_cast<double>(values.size())},
          {"p50", percentile(50)},
          {"p90", percentile(90)},
          {"p95", percentile(95)},
          {"p99", percentile(99)},
          {"max", values.back()}};
}

Json distribution_of_times(std::span<const Time> times) {
  std::vector<double> seconds(times.size());
  std::ranges::transform(times, seconds.begin(), to_seconds);
  return distribution(std::move(seconds));
}

}  // namespace kinofleet
