#include "kinofleet/tools/studies/sizing/evidence.hpp"

#include <algorithm>
#include <cmath>

namespace kinofleet {
namespace {

using Kind = Sample::Figure::Kind;

constexpr int kRunsToScreen = 2;
constexpr int kFewestRuns = 3;  ///< Two runs say next to nothing about their spread.

/// Near the border, runs are doubled up to these numbers, or to twice the least if that is more.
constexpr int kMostRunsForMeasure = 40;
constexpr int kMostRunsForCount = 200;

/// Runs for a count also end once its limit allows this many events in all. That tells rates apart which
/// differ by about a third.
constexpr double kEventsToTell = 50;

constexpr double kDistanceOfFlaw = 1e6;

double cluster_in(std::span<const Sample::Figure> figures) {
  if (figures[0].kind == Kind::count) return usual_cluster(kEventsToTell);
  double chances = 0;
  for (const Sample::Figure& figure : figures) chances += figure.chances;
  return usual_cluster(chances / static_cast<double>(figures.size()));
}

}  // namespace

Evidence::Evidence(std::vector<Need> needs, int least_runs)
    : needs_(std::move(needs)), least_runs_(std::max(kFewestRuns, least_runs)) {}

std::vector<Sample::Figure> Evidence::figures(std::size_t need) const {
  std::vector<Sample::Figure> found;
  for (const Sample& sample : samples_) {
    if (const auto& figure = sample.figures[need]) found.push_back(*figure);
  }
  return found;
}

double Evidence::chances(std::size_t need) const {
  double sum = 0;
  for (const Sample::Figure& figure : figures(need)) sum += figure.kind == Kind::share ? figure.chances : 0;
  return sum;
}

std::optional<Bounds> Evidence::bounds(std::size_t need) const {
  const std::vector<Sample::Figure> found = figures(need);
  if (found.empty() || 2 * found.size() < samples_.size()) return std::nullopt;
  std::vector<double> values;
  std::vector<Count> counts;
  counts.reserve(found.size());
  for (const Sample::Figure& figure : found)
    counts.push_back({values.emplace_back(figure.value), figure.chances});
  if (found[0].kind == Kind::measure) return bounds_of_mean(values);
  Bounds rate = bounds_of_rate(counts, cluster_in(found));
  if (found[0].kind == Kind::share) rate.high = std::min(1.0, rate.high);
  return rate;
}

std::string Evidence::flaw() const {
  const auto flawed = std::ranges::find_if_not(samples_, &std::string::empty, &Sample::flaw);
  return flawed == samples_.end() ? "" : flawed->flaw;
}

bool Evidence::does_queue_grow() const {
  double growth = 0;
  for (const Sample& sample : samples_) growth += sample.queue_growth;
  return growth > 0;
}

Verdict Evidence::verdict() const {
  if (samples_.empty()) return Verdict::unclear;
  if (!flaw().empty()) return Verdict::misses;
  bool are_all_met = runs() >= least_runs_;
  for (std::size_t index = 0; const Need& need : needs_) {
    const std::optional<Bounds> found = bounds(index++);
    if (!found || !need.allows(need.is_upper() ? found->low : found->high)) return Verdict::misses;
    are_all_met = are_all_met && need.allows(need.worse_of(*found));
  }
  return are_all_met ? Verdict::meets : Verdict::unclear;
}

bool Evidence::do_all_runs_miss() const {
  for (std::size_t index = 0; const Need& need : needs_) {
    const auto misses = [&](const Sample::Figure& figure) {
      return !need.allows(figure.value / figure.chances);
    };
    if (std::ranges::all_of(figures(index++), misses)) return true;
  }
  return false;
}

/// By the needs that are not met yet.
int Evidence::most_runs() const {
  int most = 0;
  for (std::size_t index = 0; index < needs_.size(); ++index) {
    const Need& need = needs_[index];
    const std::vector<Sample::Figure> found = figures(index);
    if (found.empty() || need.allows(need.worse_of(bounds(index).value_or(Bounds())))) continue;
    if (found[0].kind == Kind::measure) {
      most = std::max(most, kMostRunsForMeasure);
      continue;
    }
    const double chances_in_run = std::max(1.0, chances(index) / runs());
    const std::vector<Count> spotless(kMostRunsForCount, {0, chances_in_run});
    if (!need.allows(bounds_of_rate(spotless, cluster_in(found)).high))
      return 2 * least_runs_;  // It is no use.
    most = std::max(most, static_cast<int>(std::min<double>(
                              kMostRunsForCount, std::ceil(kEventsToTell / (need.limit * chances_in_run)))));
  }
  return std::max(most, 2 * least_runs_);
}

int Evidence::runs_wanted(Effort effort) const {
  if (runs() < least_runs_) {
    if (effort != Effort::screen) return least_runs_;
    if (runs() < kRunsToScreen) return kRunsToScreen;
    return verdict() == Verdict::misses || do_all_runs_miss() ? runs() : least_runs_;
  }
  if (verdict() != Verdict::unclear) return runs();
  const int most = most_runs();
  // A mean that is still on the wrong side will hardly end up clear of the limit on the right one.
  const bool is_hopeless = nearness() < 0 && (do_all_runs_miss() || 4 * runs() >= most);
  return is_hopeless && effort != Effort::decide ? runs() : std::max(runs(), std::min(2 * runs(), most));
}

double Evidence::nearness() const {
  double least = HUGE_VAL;
  for (std::size_t index = 0; const Need& need : needs_) {
    const std::optional<Bounds> found = bounds(index++);
    if (found && need.is_fixed() && need.allows(found->mean)) continue;
    least = std::min(
        least, found ? need.slack(found->mean) / (need.limit == 0 ? 1 : std::abs(need.limit)) : -HUGE_VAL);
  }
  return least - (flaw().empty() ? 0 : kDistanceOfFlaw);
}

}  // namespace kinofleet
