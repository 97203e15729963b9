#include "kinofleet/tools/studies/sizing/search.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace kinofleet {
namespace {

/// The first count is tried from its least upwards, each so many times the last. Small fleets are cheap to
/// run.
constexpr double kRung = 1.4;

/// Looking round a peak or a near miss ends at this share of the runs of a full sweep, or of one over so many
/// designs.
constexpr double kShareOfSweep = 0.25;
constexpr int kFewestDesigns = 60;

/// Chance may have a design meet the needs if the runs of one at most so far off could not tell.
constexpr int kNeighbourhood = 2;

/// No more designs that cost what the answer does are tried for their margin.
constexpr int kMostRivals = 12;

}  // namespace

void Search::add(const Step& step, std::vector<Sample> samples) {
  const auto [found, is_first] = trials_.try_emplace(step.design, untried_);
  found->second.add(step.runs.stage, std::move(samples));
  if (is_first) misses_in_a_row_ = found->second.is_hopeful() ? 0 : misses_in_a_row_ + 1;
}

int Search::runs() const {
  int count = 0;
  for (const auto& [design, trial] : trials_) count += trial.runs();
  return count;
}

/// Each open design that no other covers needs its own runs, and so does each halving.
int Search::runs_left() const {
  const std::vector<bool> open = open_designs();
  std::vector<bool> is_largest = open;
  space_.for_each_pair(
      true, [&](int smaller, int larger) { is_largest[smaller] = is_largest[smaller] && !open[larger]; });
  const auto count = [](const std::vector<bool>& flags) {
    return static_cast<double>(std::count(flags.begin(), flags.end(), true));
  };
  return static_cast<int>(3 * (count(is_largest) + std::log2(1 + count(open)))) + 2 * seeds_;
}

/// Among equal costs, that with most margin.
std::optional<int> Search::best_hope() const {
  const auto rank = [&](int design) {
    return std::pair(space_.costs[design], -trials_.at(design).evidence(Trial::Stage::search).nearness());
  };
  std::optional<int> best;
  for (const auto& [design, trial] : trials_) {
    if (trial.is_hopeful() && (!best || rank(design) < rank(*best))) best = design;
  }
  return best;
}

int Search::answer() const {
  if (const auto design = best_hope()) return *design;
  return std::ranges::max_element(
             trials_, {},
             [&](const auto& each) { return std::pair(each.second.nearness(), -space_.costs[each.first]); })
      ->first;
}

/// Those that are untried, in no shade, and cost no more than the best hope.
std::vector<bool> Search::open_designs() const {
  std::vector<int> hopes;
  for (const auto& [design, trial] : trials_) {
    if (trial.is_hopeful()) hopes.push_back(design);
  }
  // By design: the lowest place on the first axis that the shade of those which cover it reaches.
  std::vector<int> reach(space_.size(), space_.axes[0].size);
  for (const auto& [design, trial] : trials_) {
    // If a smaller design does better, then less may be more here. So it may where robots crowd.
    if (std::ranges::any_of(hopes, [&, large = design](int hope) { return space_.covers(large, hope); }))
      continue;
    const bool is_crowded =
        std::ranges::any_of(trial.evidence(Trial::Stage::search).samples(), &Sample::is_crowded);
    const int least = space_.axes[0].least;
    reach[design] = is_crowded ? static_cast<int>((least + space_.place(design, 0)) / kRung) - least : 0;
  }
  space_.for_each_pair(
      false, [&](int smaller, int larger) { reach[smaller] = std::min(reach[smaller], reach[larger]); });
  const std::optional<int> best = best_hope();
  const double most_cost = best ? space_.costs[*best] : HUGE_VAL;
  std::vector<bool> open(reach.size());
  for (int design = 0; design < std::ssize(open); ++design)
    open[design] = !space_.is_ruled_out[design] && space_.costs[design] <= most_cost &&
                   space_.place(design, 0) < reach[design] && is_new(design);
  return open;
}

/// Each family has a ladder of the first count, with as much of all other counts as can be had.
std::optional<int> Search::next_rung() const {
  const int places = space_.count_axes() > 0 ? space_.axes[0].size : 1;
  const int least = space_.axes[0].least;
  for (int first = 0; first < space_.size(); first += space_.family_size()) {
    std::map<int, int> largest;  // By place on the first axis.
    for (int design = first; design < first + space_.family_size(); ++design) {
      if (!space_.is_ruled_out[design]) largest[design % places] = design;
    }
    for (auto rung = largest.begin(); rung != largest.end();) {
      if (is_new(rung->second)) return rung->second;
      if (++rung == largest.end()) break;
      const int wanted = static_cast<int>(std::lround((least + std::prev(rung)->first) * kRung)) - least;
      rung = largest.lower_bound(std::clamp(wanted, rung->first, largest.rbegin()->first));
    }
  }
  return std::nullopt;
}

/// If no design meets the needs, one between those that were tried may. This is the middle of the widest gap
/// beside the best.
std::optional<int> Search::next_towards_peak() const {
  if (trials_.empty()) return std::nullopt;
  const int best = answer();
  std::optional<int> found;
  for (int widest = 1, axis = 0; axis < space_.count_axes(); ++axis) {
    for (const int way : {-1, 1}) {
      int gap = 1;
      while (is_new(space_.moved(best, axis, way * gap))) ++gap;
      if (gap <= widest) continue;
      widest = gap;
      found = space_.moved(best, axis, way * (gap / 2));
    }
  }
  return found;
}

/// The open design that settles most others, whichever way it goes. If it misses, those in its shade are
/// settled, and otherwise those that cost more.
std::optional<int> Search::next_cheaper(double budget) const {
  const std::vector<bool> open = open_designs();
  std::vector<int> shaded(open.size());
  std::vector<double> costs;
  for (int design = 0; design < std::ssize(open); ++design) {
    shaded[design] = open[design] && space_.costs[design] < budget ? 1 : 0;
    if (shaded[design] > 0) costs.push_back(space_.costs[design]);
  }
  std::ranges::sort(costs);
  space_.for_each_pair(true, [&](int smaller, int larger) { shaded[larger] += shaded[smaller]; });
  // With several counts, a series of misses hints that all the rest will miss. The largest then settle most.
  const std::int64_t odds_of_a_miss =
      space_.count_axes() > 1 ? 1 + 2 * misses_in_a_row_ * misses_in_a_row_ : 1;
  std::optional<int> found;
  std::int64_t most = 0;
  for (int design = 0; design < std::ssize(open); ++design) {
    const std::int64_t dearer = costs.end() - std::ranges::lower_bound(costs, space_.costs[design]);
    const std::int64_t settled = std::min<std::int64_t>(shaded[design], odds_of_a_miss * dearer);
    if (!open[design] || settled <= most) continue;
    most = settled;
    found = design;
  }
  return found;
}

/// One that has one fewer of something, or that costs the same and may have more margin.
std::optional<int> Search::next_rival(int best) const {
  for (int axis = 0; axis < space_.count_axes(); ++axis) {
    if (const auto fewer = space_.moved(best, axis, -1); is_new(fewer)) return fewer;
  }
  const auto costs_the_same = [&](int design) { return space_.costs[design] == space_.costs[best]; };
  if (std::ranges::count_if(trials_, costs_the_same, [](const auto& each) { return each.first; }) >
      kMostRivals)
    return std::nullopt;
  const std::vector<bool> open = open_designs();
  for (int design = space_.size() - 1; design >= 0; --design) {
    if (open[design] && costs_the_same(design)) return design;
  }
  return std::nullopt;
}

/// The least design that has not been tried, and might beat the answer by chance. With several keys there
/// would be too many.
std::optional<int> Search::next_near_miss() const {
  if (space_.axes.size() > 1 || !may_look_further()) return std::nullopt;
  const int end = best_hope().value_or(space_.size());
  for (const auto& [tried, trial] : trials_) {
    const bool is_near = trial.verdict() == Verdict::unclear && trial.runs() >= seeds_ && !trial.is_hopeful();
    for (int places = -kNeighbourhood; is_near && tried <= end && places <= kNeighbourhood; ++places) {
      if (const auto design = space_.moved(tried, 0, places); is_new(design) && design < end) return design;
    }
  }
  return std::nullopt;
}

/// Runs that settle one design near the border do not count.
bool Search::may_look_further() const {
  int spent = 3 * seeds_;  // For the next design, and for the two that are shown.
  for (const auto& [design, trial] : trials_) spent += std::min(trial.runs(), seeds_);
  return spent <= kShareOfSweep * std::max(kFewestDesigns, space_.size()) * seeds_;
}

std::optional<Search::Step> Search::step_for(int design, Effort effort) const {
  const auto runs = (trials_.contains(design) ? trials_.at(design) : untried_).next(effort);
  return runs ? std::optional(Step{design, *runs}) : std::nullopt;
}

std::optional<Search::Step> Search::next() const {
  const std::optional<int> hope = best_hope();
  std::optional<int> design = hope ? std::nullopt : next_rung();
  if (!design) design = next_cheaper(hope ? space_.costs[*hope] : HUGE_VAL);
  if (design) return step_for(*design, Effort::screen);
  // The first runs of these were mixed. It is worth knowing more only if nothing cheaper does.
  for (const auto& [tried, trial] : trials_) {
    const bool is_cheaper = !hope || space_.costs[tried] < space_.costs[*hope];
    if ((is_cheaper || tried == hope) && trial.stage() == Trial::Stage::search && trial.next(Effort::screen))
      return step_for(tried, Effort::screen);
  }
  if (hope) design = next_rival(*hope);
  if (!hope && may_look_further()) design = next_towards_peak();
  if (!design) design = next_near_miss();
  if (design) return step_for(*design, Effort::screen);
  if (!hope) return trials_.empty() ? std::nullopt : step_for(answer(), Effort::decide);
  // If the answer fails now, the search goes on with dearer designs.
  if (const auto step = step_for(*hope, Effort::show)) return step;
  return space_.axes.size() == 1 && space_.axes[0].is_count && space_.moved(*hope, 0, -1)
             ? step_for(*hope - 1, Effort::show)
             : std::nullopt;
}

}  // namespace kinofleet
