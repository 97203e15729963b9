#include "kinofleet/tools/run/settling.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace kinofleet {
namespace {

double mean_of(std::span<const double> rates) {
  return std::reduce(rates.begin(), rates.end()) / static_cast<double>(rates.size());
}

double squared_deviations(std::span<const double> rates) {
  const double mean = mean_of(rates);
  double sum = 0;
  for (const double rate : rates) sum += (rate - mean) * (rate - mean);
  return sum;
}

/// Fits a straight line.
bool drifts(std::span<const double> rates) {
  constexpr double kLargeShare = 0.15;   // Of the mean, from the first span to the last.
  constexpr double kStandardErrors = 4;  // Neighbouring spans are not independent, so the usual 2 is too few.
  const auto count = static_cast<double>(rates.size());
  const double spread = count * (count * count - 1) / 12;  // The squared deviations of 0, 1, 2...
  double slope = 0;
  for (double x = (1 - count) / 2; const double rate : rates) slope += x++ * rate / spread;
  const double noise = std::max(0.0, squared_deviations(rates) - slope * slope * spread) / (count - 2);
  return std::abs(slope) * count > kLargeShare * mean_of(rates) &&
         std::abs(slope) > kStandardErrors * std::sqrt(noise / spread);
}

/// A floor that has jammed is level too, at nothing.
bool has_stopped(std::span<const double> rates, std::span<const double> rest) {
  const auto has_goals = [](double rate) { return rate > 0; };
  const auto busy_spans = std::ranges::count_if(rates, has_goals);
  const auto until_last = rates.rend() - std::find_if(rates.rbegin(), rates.rend(), has_goals);
  // That of goals at a steady rate all falling so early.
  const double chance =
      std::pow(static_cast<double>(until_last) / static_cast<double>(rates.size()), busy_spans);
  return busy_spans > 0 && (chance < 0.001 || mean_of(rest) == 0);
}

}  // namespace

std::size_t spans_to_leave_out(std::span<const double> rates) {
  const auto error_without = [&](std::size_t spans) {
    return squared_deviations(rates.subspan(spans)) / std::pow(rates.size() - spans, 2);
  };
  std::size_t best = 0;
  for (std::size_t spans = 1; spans <= rates.size() / 2; ++spans) {
    if (error_without(spans) < error_without(best) * (1 - 1e-9)) best = spans;
  }
  return best;
}

bool has_settled(std::span<const double> rates, std::size_t warm_up, std::int64_t events) {
  const auto rest =
      rates.subspan(std::min(std::max(spans_to_leave_out(rates), warm_up), rates.size() * 3 / 4));
  // With so many events, chance does not leave a quarter of the time with so few.
  const bool has_collapsed = events >= 100 && mean_of(rates.last(rates.size() / 4)) < mean_of(rates) / 4;
  return !drifts(rest) && !has_stopped(rates, rest) && !has_collapsed;
}

/// Random arrivals move a queue by about the root of their number, and one that has filled up is level at the
/// end.
bool does_queue_grow(std::span<const double> lengths, std::size_t warm_up, std::int64_t arrivals) {
  const auto rest = lengths.subspan(std::clamp(warm_up, lengths.size() / 4, lengths.size() * 3 / 4));
  const std::size_t few = rest.size() / 8 + 1;
  const double last = mean_of(rest.last(few));
  const double expected =
      static_cast<double>(arrivals) * static_cast<double>(rest.size()) / static_cast<double>(lengths.size());
  return last - mean_of(rest.first(few)) > std::max(5.0, 1.3 * std::sqrt(expected)) &&
         last > mean_of(rest.subspan(rest.size() / 2, few));
}

}  // namespace kinofleet
