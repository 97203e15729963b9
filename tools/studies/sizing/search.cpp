#include "kinofleet/tools/studies/sizing/search.hpp"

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

/// Chance may have a value meet the needs if the runs of one at most so far off could not tell.
constexpr int kNeighbourhood = 2;

}  // namespace

void SizeSearch::add(const Step& step, std::vector<Sample> samples) {
  trials_.try_emplace(step.value, untried_).first->second.add(step.runs.stage, std::move(samples));
}

int SizeSearch::runs() const {
  int count = 0;
  for (const auto& [value, trial] : trials_) count += trial.runs();
  return count;
}

std::optional<int> SizeSearch::first_promising() const {
  for (const auto& [value, trial] : trials_) {
    if (trial.is_promising()) return value;
  }
  return std::nullopt;
}

int SizeSearch::answer() const {
  if (const auto value = first_promising()) return *value;
  return std::ranges::max_element(trials_, {}, [](const auto& each) { return each.second.nearness(); })
      ->first;
}

/// The next rung below the first value that meets the needs, or else the middle of the gap below that value.
std::optional<int> SizeSearch::next_needed() const {
  const int end = first_promising().value_or(most_ + 1);
  for (int rung = least_; rung < end;
       rung = rung == most_
                  ? end
                  : std::min(most_, std::max(rung + 1, static_cast<int>(std::lround(rung * kRung))))) {
    if (!trials_.contains(rung)) return rung;
  }
  if (end > most_ || end == least_) return std::nullopt;
  const int below = std::prev(trials_.find(end))->first;
  return end - below > 1 ? std::optional(below + (end - below) / 2) : std::nullopt;
}

/// If no value meets the needs, one between two rungs may. This is the middle of the wider gap beside the
/// best.
std::optional<int> SizeSearch::next_towards_peak() const {
  if (first_promising()) return std::nullopt;
  const auto best = trials_.find(answer());
  const int down = best == trials_.begin() ? 0 : std::prev(best)->first - best->first;
  const int up = std::next(best) == trials_.end() ? 0 : std::next(best)->first - best->first;
  const int half = (-down >= up ? down : up) / 2;
  return half != 0 ? std::optional(best->first + half) : std::nullopt;
}

/// The least value that has not been tried, and might beat the answer by chance.
std::optional<int> SizeSearch::next_near_miss() const {
  const int end = first_promising().value_or(most_ + 1);
  for (const auto& [tried, trial] : trials_) {
    const bool is_near =
        trial.verdict() == Verdict::unclear && trial.runs() >= seeds_ && !trial.is_promising();
    if (tried > end || !is_near) continue;
    for (int value = std::max(least_, tried - kNeighbourhood); value <= tried + kNeighbourhood && value < end;
         ++value) {
      if (!trials_.contains(value)) return value;
    }
  }
  return std::nullopt;
}

/// Runs that settle one value near the border do not count.
bool SizeSearch::may_look_further() const {
  int spent = 3 * seeds_;  // For the next value, and for the two that are shown.
  for (const auto& [value, trial] : trials_) spent += std::min(trial.runs(), seeds_);
  return spent <= kShareOfSweep * std::max(kFewestValues, most_ - least_ + 1) * seeds_;
}

std::optional<SizeSearch::Step> SizeSearch::step_for(int value, Effort effort) const {
  const auto runs = (trials_.contains(value) ? trials_.at(value) : untried_).next(effort);
  return runs ? std::optional(Step{value, *runs}) : std::nullopt;
}

std::optional<SizeSearch::Step> SizeSearch::next() const {
  for (const auto& [value, trial] : trials_) {
    if (trial.stage() == Trial::Stage::search && trial.next(Effort::screen))
      return step_for(value, Effort::screen);
  }
  std::optional<int> value = next_needed();
  if (!value && may_look_further()) value = next_towards_peak();
  if (!value && may_look_further()) value = next_near_miss();
  if (value) return step_for(*value, Effort::screen);
  // If the answer fails now, the search goes on above it.
  const int best = answer();
  if (const auto step = step_for(best, first_promising() ? Effort::show : Effort::decide)) return step;
  return best > least_ && first_promising() ? step_for(best - 1, Effort::show) : std::nullopt;
}

}  // namespace kinofleet
