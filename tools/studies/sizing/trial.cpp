#include "kinofleet/tools/studies/sizing/trial.hpp"

#include <algorithm>

namespace kinofleet {
namespace {

/// A stage has room for twice the most runs that --seeds can ask for.
constexpr int kSeedsOfAStage = 10'000;
constexpr int kLeastLongRuns = 3;

}  // namespace

Trial::Trial(const std::vector<Need>& needs, int least_runs)
    : evidence_{Evidence(needs, least_runs), Evidence(needs, least_runs),
                Evidence(needs_for_long_runs(needs), kLeastLongRuns)} {}

int Trial::first_seed(Stage stage) { return kSeedsOfAStage * static_cast<int>(stage); }

/// A need on the number of late orders has nothing to stand for it, so for that only the queue is judged.
std::vector<Need> Trial::needs_for_long_runs(const std::vector<Need>& needs) {
  std::vector<Need> kept;
  std::ranges::copy_if(needs, std::back_inserter(kept), [](const Need& need) {
    return need.key == kLateShare ||
           (need.key.starts_with("orders.order_seconds.") && !need.key.ends_with(".max"));
  });
  return kept;
}

Trial::Stage Trial::stage() const {
  if (evidence(Stage::search).verdict() != Verdict::meets) return Stage::search;
  const Evidence& confirmed = evidence(Stage::confirmation);
  if (confirmed.verdict() != Verdict::meets) return Stage::confirmation;
  const bool may_worsen = confirmed.does_queue_grow() || evidence(Stage::search).does_queue_grow() ||
                          std::ranges::any_of(confirmed.samples(), &Sample::may_worsen);
  return may_worsen ? Stage::long_runs : Stage::confirmation;
}

std::string Trial::flaw() const {
  const Evidence& last = evidence(stage());
  return stage() == Stage::long_runs && last.does_queue_grow() ? "the queue of orders grows without end"
                                                               : last.flaw();
}

Verdict Trial::verdict() const { return flaw().empty() ? evidence(stage()).verdict() : Verdict::misses; }

std::optional<Trial::Runs> Trial::next(Effort effort) const {
  const Stage present = stage();
  const Evidence& last = evidence(present);
  const int wanted = last.runs_wanted(present == Stage::search ? effort : std::max(effort, Effort::show));
  if (wanted == last.runs() || (present != Stage::search && verdict() == Verdict::misses))
    return std::nullopt;
  return Runs{present, first_seed(present) + last.runs(), first_seed(present) + wanted};
}

void Trial::add(Stage stage, std::vector<Sample> samples) {
  for (Sample& sample : samples) evidence_[static_cast<int>(stage)].add(std::move(sample));
}

bool Trial::is_promising() const {
  return stage() != Stage::search && (verdict() == Verdict::meets || next(Effort::show));
}

bool Trial::is_hopeful() const {
  return is_promising() ||
         (stage() == Stage::search && runs() > 0 && nearness() >= 0 && next(Effort::screen));
}

double Trial::nearness() const {
  double least = HUGE_VAL;
  for (const Evidence& each : evidence_) {
    if (each.runs() > 0) least = std::min(least, each.nearness());
  }
  return least;
}

int Trial::runs() const {
  int count = 0;
  for (const Evidence& each : evidence_) count += each.runs();
  return count;
}

}  // namespace kinofleet
