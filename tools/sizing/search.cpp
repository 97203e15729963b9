#include "kinofleet/tools/sizing/search.hpp"

#include <algorithm>
#include <cmath>

namespace kinofleet {
namespace {

/// Values are first tried from the least upwards, each so many times the last. Small fleets are cheap to run.
constexpr double kRung = 1.4;

/// Looking round a peak or a near miss ends at this share of the runs of a full sweep, or of one over so many
/// values.
constexpr double kShareOfSweep = 0.25;
constexpr int kFewestValues = 60;

/// Chance may have a value meet the needs if one at most so far off has its mean within so many standard
/// deviations of doing so.
constexpr int kNeighbourhood = 2;
constexpr double kNearDeviations = 1;

}  // namespace

int SizeSearch::runs() const {
  int count = 0;
  for (const auto& [value, samples] : samples_) count += static_cast<int>(samples.size());
  return count;
}

Estimate SizeSearch::estimate_at(int value, std::size_t need) const {
  std::vector<double> values;
  for (const Sample& sample : samples_.at(value)) {
    if (const std::optional<double> number = sample[need]) values.push_back(*number);
  }
  return estimate(values);
}

std::optional<double> SizeSearch::bound_at(int value, std::size_t need) const {
  const Estimate found = estimate_at(value, need);
  if (!found.mean || found.count < runs_at(value)) return std::nullopt;
  return *found.mean + (needs_[need].is_upper() ? 1 : -1) * found.one_sided_margin.value_or(0);
}

bool SizeSearch::meets(int value) const {
  if (runs_at(value) < seeds_) return false;
  for (std::size_t need = 0; need < needs_.size(); ++need) {
    const std::optional<double> bound = bound_at(value, need);
    if (!bound || !needs_[need].allows(*bound)) return false;
  }
  return true;
}

/// If two fifths of the runs miss a need, the others can hardly bring its bound within it.
int SizeSearch::first_seeds() const { return std::min(seeds_, std::max(2, (2 * seeds_ + 4) / 5)); }

bool SizeSearch::is_hopeless(int value) const {
  for (std::size_t need = 0; need < needs_.size(); ++need) {
    const auto misses = [&](const Sample& sample) {
      return !needs_[need].allows(sample[need].value_or(NAN));
    };
    if (std::ranges::all_of(samples_.at(value), misses)) return true;
  }
  return false;
}

bool SizeSearch::is_near(int value) const {
  for (std::size_t need = 0; need < needs_.size(); ++need) {
    const Estimate found = estimate_at(value, need);
    double squares = 0;
    for (const Sample& sample : samples_.at(value))
      squares += std::pow(sample[need].value_or(0) - found.mean.value_or(0), 2);
    const double deviation = std::sqrt(squares / std::max(1, found.count - 1));
    if (!found.mean || needs_[need].slack(*found.mean) < -kNearDeviations * deviation) return false;
  }
  return true;
}

double SizeSearch::nearness(int value) const {
  double least = HUGE_VAL;
  for (std::size_t index = 0; const Need& need : needs_) {
    const Estimate found = estimate_at(value, index++);
    const bool is_whole = found.count == runs_at(value);
    least = std::min(
        least, is_whole ? need.slack(found.mean.value_or(0)) / (need.limit == 0 ? 1 : std::abs(need.limit))
                        : -HUGE_VAL);
  }
  return least;
}

std::optional<int> SizeSearch::first_met() const {
  for (const auto& [value, samples] : samples_) {
    if (meets(value)) return value;
  }
  return std::nullopt;
}

int SizeSearch::answer() const {
  if (const auto met = first_met()) return *met;
  return std::ranges::max_element(samples_, {}, [&](const auto& each) { return nearness(each.first); })
      ->first;
}

/// The next rung below the first value that meets the needs, or else the middle of the gap below that value.
std::optional<int> SizeSearch::next_needed() const {
  const int end = first_met().value_or(most_ + 1);
  for (int rung = least_; rung < end;
       rung = rung == most_
                  ? end
                  : std::min(most_, std::max(rung + 1, static_cast<int>(std::lround(rung * kRung))))) {
    if (!samples_.contains(rung)) return rung;
  }
  if (end > most_ || end == least_) return std::nullopt;
  const int below = std::prev(samples_.find(end))->first;
  return end - below > 1 ? std::optional(below + (end - below) / 2) : std::nullopt;
}

/// If no value meets the needs, one between two rungs may. This is the middle of the wider gap beside the
/// best.
std::optional<int> SizeSearch::next_towards_peak() const {
  if (first_met()) return std::nullopt;
  const auto best = samples_.find(answer());
  const int down = best == samples_.begin() ? 0 : std::prev(best)->first - best->first;
  const int up = std::next(best) == samples_.end() ? 0 : std::next(best)->first - best->first;
  const int half = (-down >= up ? down : up) / 2;
  return half != 0 ? std::optional(best->first + half) : std::nullopt;
}

/// The least value that has not been tried, and might beat the answer by chance.
std::optional<int> SizeSearch::next_near_miss() const {
  const int end = first_met().value_or(most_ + 1);
  for (const auto& [tried, samples] : samples_) {
    if (tried > end || !is_near(tried)) continue;
    for (int value = std::max(least_, tried - kNeighbourhood); value <= tried + kNeighbourhood && value < end;
         ++value) {
      if (!samples_.contains(value)) return value;
    }
  }
  return std::nullopt;
}

std::optional<SizeSearch::Step> SizeSearch::next() const {
  for (const auto& [value, samples] : samples_) {
    if (runs_at(value) < seeds_ && !is_hopeless(value)) return Step{value, runs_at(value), seeds_};
  }
  std::optional<int> value = next_needed();
  // Enough is kept for that value, and for the two below.
  const double allowed = kShareOfSweep * std::max(kFewestValues, most_ - least_ + 1) * seeds_ - 3 * seeds_;
  if (!value && runs() <= allowed) value = next_towards_peak();
  if (!value && runs() <= allowed) value = next_near_miss();
  if (value) return Step{*value, 0, first_seeds()};
  // The report gives the figures of these two.
  for (const int shown : {answer(), answer() - 1}) {
    if (shown >= least_ && runs_at(shown) < seeds_) return Step{shown, runs_at(shown), seeds_};
  }
  return std::nullopt;
}

}  // namespace kinofleet
