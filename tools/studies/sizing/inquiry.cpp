#include "kinofleet/tools/studies/sizing/inquiry.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/sim/system/stopwatch.hpp"
#include "kinofleet/tools/run/output/json_text.hpp"
#include "kinofleet/tools/run/summary.hpp"
#include "kinofleet/tools/run/wording.hpp"

namespace kinofleet {
namespace {

/// A shift, but two to 32 times the usual run.
double seconds_of_long_run(Time duration) {
  return std::min(kLongestDuration, to_seconds(std::clamp(8 * kHour, 2 * duration, 32 * duration)));
}

const char* name_of(Verdict verdict) {
  return verdict == Verdict::meets ? "meets" : verdict == Verdict::misses ? "misses" : "unclear";
}

Json figures_of(const Evidence& evidence, std::span<const Need> needs) {
  Json list = Json::array();
  for (std::size_t index = 0; index < needs.size(); ++index) {
    const std::optional<Bounds> bounds = evidence.bounds(index);
    Json& figures = list.emplace_back(Json{{"mean", nullptr}, {"bound", nullptr}});
    if (bounds) figures["mean"] = bounds->mean;
    if (bounds && std::isfinite(needs[index].worse_of(*bounds)))
      figures["bound"] = needs[index].worse_of(*bounds);
    if (evidence.chances(index) > 0) figures["orders"] = std::llround(evidence.chances(index));
  }
  return list;
}

std::string progress_in_words(int done, int left, double seconds) {
  if (done == 0) return "";
  return fmt::format("; {} done, about {} left", counted(done, "run"),
                     readable_seconds(std::ceil(seconds / done * left)));
}

}  // namespace

Json evidence_json(const Evidence& evidence, std::span<const Need> needs) {
  Json shown = {{"seeds", evidence.runs()},
                {"verdict", name_of(evidence.verdict())},
                {"needs", figures_of(evidence, needs)}};
  if (!evidence.flaw().empty()) shown["flaw"] = evidence.flaw();
  if (std::ranges::any_of(evidence.samples(), &Sample::is_scaled_to_chargers))
    shown["scaled_to_chargers"] = true;
  return shown;
}

std::string settings_in_words(const Json& design) {
  std::vector<std::string> parts;
  for (const auto& each : design.items()) parts.push_back(each.key() + " " + compact_json(each.value()));
  return fmt::format("{}", fmt::join(parts, " with "));
}

Inquiry::Inquiry(const Question& question, std::vector<VariedKey> keys, Space space, const Registry& registry)
    : question_(&question),
      registry_(&registry),
      keys_(std::move(keys)),
      search_(question.needs, std::move(space), question.seeds) {}

Json Inquiry::values_of(int design) const {
  Json values = Json::object();
  for (const VariedKey& asked : question_->varied) values[asked.key];  // They keep the user's order.
  for (int axis = 0; const VariedKey& varied : keys_) {
    // A key that has no axis has one value.
    values[varied.key] =
        varied.values[axis < std::ssize(search_.space().axes) ? search_.space().place(design, axis) : 0];
    ++axis;
  }
  return values;
}

std::optional<Search::Step> Inquiry::next_possible_step() {
  for (;;) {
    const std::optional<Search::Step> step = search_.next();
    if (!step && seen_.empty()) throw InputError(refusals_.begin()->second);
    if (!step || seen_.contains(step->design)) return step;
    try {
      const Time duration = question_->load(values_of(step->design), *registry_).scenario.duration;
      seen_[step->design].long_seconds = seconds_of_long_run(duration);
    } catch (const InputError& error) {
      refusals_[step->design] = error.what();
      search_.rule_out(step->design);
    }
  }
}

void Inquiry::take(const Search::Step& step, std::span<const Json> results) {
  const std::vector<Need>& needs = question_->needs;
  std::vector<Sample> samples;
  for (const Json& result : results) {
    Sample& sample = samples.emplace_back(sample_of(result, needs));
    if (step.runs.stage == Trial::Stage::long_runs)
      sample.figures = sample_of(result, Trial::needs_for_long_runs(needs)).figures;
    if (result.at("failed_episodes") > 0 || result.at("failed_assignments") > 0)
      notes_.insert("the planner or the assigner failed at times with " +
                    settings_in_words(values_of(step.design)));
    if (!result.contains("orders")) continue;
    const bool lacks_chargers =
        result.contains("battery") && result["battery"].at("chargers_keep_up") == false;
    seen_[step.design].limits.push_back(lacks_chargers
                                            ? "the chargers: they cannot put back what the robots draw"
                                            : explain_limit(result["orders"]));
  }
  search_.add(step, std::move(samples));
}

void Inquiry::finish_all(std::span<Inquiry> inquiries, Batch& batch) {
  for (const Stopwatch stopwatch;;) {
    int left = 0;
    for (const Inquiry& one : inquiries) left += one.search_.runs_left();
    const std::string progress = progress_in_words(batch.runs_started(), left, stopwatch.seconds());
    std::vector<Json> configs;
    std::vector<std::pair<Inquiry*, Search::Step>> steps;
    for (Inquiry& one : inquiries) {
      const std::optional<Search::Step> step = one.next_possible_step();
      if (!step) continue;
      steps.emplace_back(&one, *step);
      const auto [stage, first_seed, end_seed] = step->runs;
      const Json values = one.values_of(step->design);
      fmt::print(stderr, "{} {}{}{}\n", stage == Trial::Stage::search ? "trying" : "confirming",
                 settings_in_words(values),
                 stage == Trial::Stage::long_runs        ? " in longer runs"
                 : first_seed > Trial::first_seed(stage) ? " in more runs"
                                                         : "",
                 progress);
      for (int seed = first_seed; seed < end_seed; ++seed) {
        configs.push_back(one.question_->config_for(values, seed));
        if (stage == Trial::Stage::long_runs)
          configs.back()["duration"] = one.seen_[step->design].long_seconds;
      }
    }
    if (configs.empty()) return;
    const std::vector<Json> results = batch.run(configs);
    for (std::span rest = results; const auto& [one, step] : steps) {
      const std::size_t count = step.runs.end_seed - step.runs.first_seed;
      one->take(step, rest.first(count));
      rest = rest.subspan(count);
    }
  }
}

/// The figures are from fresh seeds where there are any, as those did not choose the design.
Json Inquiry::point_of(int design) const {
  using Stage = Trial::Stage;
  const Trial& trial = search_.trials().at(design);
  const Stage shown = trial.evidence(Stage::confirmation).runs() > 0 ? Stage::confirmation : Stage::search;
  Json point = {{"design", values_of(design)},
                {"first_seed", Trial::first_seed(shown)},
                {"met", trial.verdict() == Verdict::meets || trial.is_promising()}};
  point.update(evidence_json(trial.evidence(shown), question_->needs));
  point["verdict"] =
      trial.verdict() != Verdict::meets && trial.is_hopeful() ? "unconfirmed" : name_of(trial.verdict());
  if (!trial.flaw().empty()) point["flaw"] = trial.flaw();
  if (const Evidence& longer = trial.evidence(Stage::long_runs); longer.runs() > 0) {
    point["long_runs"] = {{"duration", seen_.at(design).long_seconds},
                          {"seeds", longer.runs()},
                          {"needs", figures_of(longer, Trial::needs_for_long_runs(question_->needs))}};
  }
  return point;
}

Json Inquiry::describe() const {
  const int answer = search_.answer();
  const Verdict verdict = search_.trials().at(answer).verdict();
  Json object = {{"met", verdict == Verdict::meets},
                 {"undecided", verdict == Verdict::unclear},
                 {"answer", values_of(answer)},
                 {"runs", search_.runs()},
                 {"limit", nullptr}};
  if (const std::vector<std::string>& limits = seen_.at(answer).limits; !limits.empty())
    object["limit"] = std::ranges::max(
        limits, {}, [&](const std::string& limit) { return std::ranges::count(limits, limit); });
  for (const auto& [design, trial] : search_.trials()) object["points"].push_back(point_of(design));
  return object;
}

void Inquiry::add_notes(std::set<std::string>& notes) const {
  notes.insert(notes_.begin(), notes_.end());
  for (const std::string& warning : question_->load(values_of(search_.answer()), *registry_).warnings)
    notes.insert(warning);
}

}  // namespace kinofleet
