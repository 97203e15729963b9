#include "kinofleet/tools/studies/compare/why_it_wins.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "kinofleet/sim/dispatch/wait_reason.hpp"
#include "kinofleet/tools/run/per_goal.hpp"
#include "kinofleet/tools/run/wait_words.hpp"
#include "kinofleet/tools/run/wording.hpp"

namespace kinofleet {
namespace {

/// A part is named only from this share of the whole saving on. That also keeps out the small one that passes
/// for real by chance.
constexpr double kLeastShareOfSaving = 0.1;

/// A winner and one that it beats, paired by replicate.
class Duel {
 public:
  Duel(const GroupResults& winner, const GroupResults& loser, const Metric& metric)
      : winner_(winner),
        loser_(loser),
        is_per_unit_(metric.section() == "orders"),
        is_idling_free_(metric.less_is_better) {}

  /// Empty if the winner's robots take no less time.
  [[nodiscard]] std::string sentence(const std::string& winner, const std::string& loser) const {
    const Estimate all = loser_.excess_over(winner_, [&](const RunRow& run) {
      std::optional<double> sum;
      for (const auto& [part, words] : kPartsOfGoal) {
        if (const auto seconds = seconds_of(run, part)) sum = sum.value_or(0) + *seconds;
      }
      return sum;
    });
    if (!all.is_beyond_noise() || all.mean < 0) return "";
    std::multimap<double, std::string, std::greater<>> saved;
    std::multimap<double, std::string, std::greater<>> lost;
    for (const auto& [part, words] : kPartsOfGoal) {
      const Estimate saving =
          loser_.excess_over(winner_, [&, key = part](const RunRow& run) { return seconds_of(run, key); });
      const double size = std::abs(saving.mean.value_or(0));
      if (saving.is_beyond_noise() && size >= kLeastShareOfSaving * all.mean.value_or(0))
        (saving.mean > 0 ? saved : lost)
            .emplace(size, fmt::format("{} s in {}{}", readable_number(size), words,
                                       cause_of(part, saving.mean > 0)));
    }
    const auto listed = [](const char* opening, const auto& parts) {
      std::string text;
      for (const auto& [size, words] : parts) text += (text.empty() ? opening : ", ") + words;
      return text;
    };
    return fmt::format("{} beats {}, and its robots take {} ± {} s less for a {}{}{}.", winner, loser,
                       readable_number(all.mean.value_or(0)), readable_number(all.margin.value_or(0)),
                       thing(), listed(": they save ", saved), listed("; they lose ", lost));
  }

 private:
  [[nodiscard]] const char* thing() const { return is_per_unit_ ? "unit" : "goal"; }

  /// With orders the work is units, as a rule may win by making fewer trips.
  [[nodiscard]] std::optional<double> reading(const RunRow& run, const std::string& key) const {
    const double per_goal = run.measure(key).value_or(0);
    const double units = run.measure("orders.units_per_hour").value_or(0);
    if (!run.measure("per_goal.metres") || (is_per_unit_ && units == 0)) return std::nullopt;
    return is_per_unit_ ? per_goal * run.measure("throughput").value_or(0) * 3600 / units : per_goal;
  }

  /// Who finishes a list sooner has more time without a task, and that is no loss.
  [[nodiscard]] bool is_left_out(const std::string& reason) const {
    return is_idling_free_ && (reason == why::kNoTask || reason == why::kOffDuty);
  }

  [[nodiscard]] std::optional<double> seconds_of(const RunRow& run, const std::string& part) const {
    std::optional<double> seconds = reading(run, "per_goal.seconds." + part);
    for (const std::string reason : {why::kNoTask, why::kOffDuty}) {
      if (seconds && part == "waiting" && is_left_out(reason))
        *seconds -= reading(run, std::string(kWaitingPerGoal) + reason).value_or(0);
    }
    return seconds;
  }

  [[nodiscard]] Estimate saving_of(const std::string& key) const {
    return loser_.excess_over(winner_, [&](const RunRow& run) { return reading(run, key); });
  }

  /// Such as " (5.5 fewer stops)", if that is beyond the noise and goes the same way as the time.
  [[nodiscard]] std::string cause_of(const std::string& part, bool is_saved) const {
    const auto size_of = [&](const std::string& key) {
      const Estimate saving = saving_of(key);
      return saving.is_beyond_noise() && (saving.mean > 0) == is_saved ? std::abs(saving.mean.value_or(0))
                                                                       : 0;
    };
    for (const auto& [its_part, count] :
         {std::pair("cruising", "metres"), {"starting_and_stopping", "stops"}, {"turning", "turns"}}) {
      if (const double size = size_of(std::string("per_goal.") + count); part == its_part && size > 0)
        return fmt::format(" ({} {} {})", readable_number(size), is_saved ? "fewer" : "more", count);
    }
    std::pair<double, std::string> largest;
    for (const std::string& reason : reasons_for_waiting({&winner_, &loser_})) {
      if (!is_left_out(reason))
        largest = std::max(largest, {size_of(std::string(kWaitingPerGoal) + reason), reason});
    }
    if (part != "waiting" || largest.first == 0) return "";
    return fmt::format(" ({} s {})", readable_number(largest.first), wait_in_words(largest.second));
  }

  const GroupResults& winner_;
  const GroupResults& loser_;
  bool is_per_unit_;
  bool is_idling_free_;
};

}  // namespace

std::set<std::string> reasons_for_waiting(const std::vector<const GroupResults*>& groups) {
  std::set<std::string> reasons;
  for (const GroupResults* group : groups) {
    for (const RunRow& run : group->rows) {
      for (const auto& [name, seconds] : run.measures) {
        if (name.starts_with(kWaitingPerGoal) && seconds > 0)
          reasons.insert(name.substr(kWaitingPerGoal.size()));
      }
    }
  }
  return reasons;
}

std::vector<std::string> why_it_wins(const Experiment& experiment, const Presentation& presentation,
                                     const std::vector<GroupResults>& results) {
  const TableRequest table = presentation.usual_table();
  const Metric& metric = table.values[0];
  std::vector<std::string> sentences;
  for (const std::vector<int>& groups : presentation.split({}, table.rows)) {
    const GroupResults* const best = best_of(results_of(groups, results), metric);
    for (const int group : groups) {
      const auto metric_of = [&](const RunRow& run) { return run.measure(metric.key); };
      const Estimate lead = best == nullptr ? Estimate() : best->excess_over(results[group], metric_of);
      if (!lead.is_beyond_noise() || (lead.mean < 0) != metric.less_is_better) continue;
      const std::string sentence = Duel(*best, results[group], metric)
                                       .sentence(presentation.title(static_cast<int>(best - results.data()),
                                                                    {experiment.compared_axis}),
                                                 presentation.title(group, {experiment.compared_axis}));
      const std::string where = presentation.title(group, table.rows);
      if (!sentence.empty())
        sentences.push_back(where.empty() ? sentence : fmt::format("[{}] {}", where, sentence));
    }
  }
  return sentences;
}

}  // namespace kinofleet
