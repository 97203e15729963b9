#include "kinofleet/tools/studies/sizing/sizing.hpp"

#include <charconv>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/config/path_keys.hpp"
#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/run/output/json_text.hpp"
#include "kinofleet/tools/run/summary.hpp"

namespace kinofleet {
namespace {

constexpr int kLargestValue = 1'000'000;
constexpr int kMostSecondValues = 100;

struct VariedKey {
  std::string key;
  std::optional<std::pair<int, int>> range = {};
  std::vector<Json> values = {};
};

VariedKey parse_vary(const std::string& text) {
  const auto refuse = [&](const std::string& cause) {
    return InputError(fmt::format("--vary {}: {}", quote(text), cause));
  };
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos || equals == 0 || equals + 1 == text.size())
    throw refuse("expected KEY=LEAST..MOST, as in robots.count=4..80, or KEY=A,B,C");
  VariedKey varied{text.substr(0, equals)};
  if (varied.key == "seed") throw refuse("--seeds sets the seeds");
  const std::string given = text.substr(equals + 1);
  const std::size_t dots = given.find("..");
  if (dots == std::string::npos || given.find('/') != std::string::npos) {
    const Json list = Json::parse("[" + given + "]", nullptr, false);
    if (list.is_array()) varied.values.assign(list.begin(), list.end());
    for (const std::string_view word : list.is_array() ? std::vector<std::string_view>() : split(given, ','))
      varied.values.emplace_back(word);
    return varied;
  }
  const auto whole = [&](std::string_view digits) {
    int value = 0;
    const char* const last = std::to_address(digits.end());
    const auto [end, error] = std::from_chars(std::to_address(digits.begin()), last, value);
    if (error != std::errc() || end != last || value < 0 || value > kLargestValue)
      throw refuse("a range has whole numbers from 0 to 1000000");
    return value;
  };
  const auto [least, most] =
      varied.range.emplace(whole(given.substr(0, dots)), whole(given.substr(dots + 2)));
  if (least > most) throw refuse("the lower number comes first");
  for (int value = least; value <= std::min(most, least + kMostSecondValues); ++value)
    varied.values.emplace_back(value);
  return varied;
}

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

/// The figures are from fresh seeds where there are any, as those did not choose the value.
Json point_of(int value, const Trial& trial, const std::vector<Need>& needs, double long_seconds) {
  using enum Trial::Stage;
  const Trial::Stage shown = trial.evidence(confirmation).runs() > 0 ? confirmation : search;
  const Evidence& evidence = trial.evidence(shown);
  Json point = {
      {"value", value},
      {"seeds", evidence.runs()},
      {"first_seed", Trial::first_seed(shown)},
      {"met", trial.verdict() == Verdict::meets || trial.is_promising()},
      {"verdict",
       trial.verdict() != Verdict::meets && trial.is_promising() ? "unconfirmed" : name_of(trial.verdict())},
      {"needs", figures_of(evidence, needs)}};
  if (!trial.flaw().empty()) point["flaw"] = trial.flaw();
  if (std::ranges::any_of(evidence.samples(), &Sample::is_scaled_to_chargers))
    point["scaled_to_chargers"] = true;
  if (const Evidence& longer = trial.evidence(long_runs); longer.runs() > 0) {
    const std::vector<Need> judged = Trial::needs_for_long_runs(needs);
    point["long_runs"] = {
        {"duration", long_seconds}, {"seeds", longer.runs()}, {"needs", figures_of(longer, judged)}};
  }
  return point;
}

}  // namespace

void SizeQuestion::read_vary(const std::vector<std::string>& texts) {
  if (texts.size() > 2) throw InputError("--vary: at most two keys can be varied");
  std::vector<VariedKey> varied;
  std::ranges::transform(texts, std::back_inserter(varied), parse_vary);
  if (varied.size() == 2 && varied[0].key == varied[1].key)
    throw InputError("--vary: " + varied[0].key + " is given twice");
  // The fleet is sized if it has a range, and otherwise the first key that has.
  auto sized =
      std::ranges::find_if(varied, [](const VariedKey& each) { return each.range && each.key == kFleetKey; });
  if (sized == varied.end())
    sized = std::ranges::find_if(varied, [](const VariedKey& each) { return each.range.has_value(); });
  if (sized != varied.end()) {
    key = sized->key;
    std::tie(least, most) = sized->range.value_or(std::pair(0, 0));
    varied.erase(sized);
  }
  if (varied.empty()) return;
  if (varied.size() > 1 || varied[0].key == key)
    throw InputError("--vary: the key to size needs a range, as in robots.count=4..80");
  if (varied[0].values.size() > kMostSecondValues)
    throw InputError(fmt::format("--vary: the second key may have at most {} values", kMostSecondValues));
  if (std::ranges::any_of(std::array{key, varied[0].key}, is_count_of_kind) &&
      (key == kFleetKey || varied[0].key == kFleetKey))
    throw InputError(
        "--vary: a kind's count changes the size of the fleet, so robots.count cannot be varied with it");
  second_key = varied[0].key;
  second_values = varied[0].values;
}

Sizing::Sizing(SizeQuestion question, const Registry& registry)
    : question_(std::move(question)), registry_(registry) {
  for (const Json& second : question_.second_key.empty() ? std::vector<Json>(1) : question_.second_values) {
    const int most = largest_possible(second);
    LoadedConfig largest = load_config(config_for(second, most, 0), question_.base.path, registry_);
    const bool has_orders = largest.scenario.orders() != nullptr;
    const double long_seconds = seconds_of_long_run(largest.scenario.duration);
    for (const Need& need : question_.needs) require_something_due(need, largest.scenario);
    const std::vector<std::string> names = result_names(std::move(largest));
    for (const Need& need : question_.needs) require_known(need, names, has_orders);
    cases_.push_back({second, {question_.needs, question_.least, most, question_.seeds}, long_seconds});
  }
}

Json Sizing::config_for(const Json& second_value, int value, int seed) const {
  Json config = question_.base.config;
  // The calendar may then name a robot that only the larger fleets have.
  const bool sets_fleet = question_.key == kFleetKey || question_.second_key == kFleetKey;
  if (sets_fleet && config.contains("robots") && counts_by_kind(config).size() == 1 &&
      config["robots"].is_object())
    config["robots"].erase("count");
  if (!question_.second_key.empty())
    apply_setting(config,
                  with_paths_found({question_.second_key, second_value}, question_.base.path.parent_path()));
  apply_setting(config, {question_.key, value});
  config["seed"] = seed;
  return config;
}

/// A floor has room for only so many robots or chargers. Any fault with the least value is the user's to
/// mend.
int Sizing::largest_possible(const Json& second_value) {
  load_config(config_for(second_value, question_.least, 0), question_.base.path, registry_);
  int possible = question_.least;
  int refused = question_.most + 1;
  std::string cause;
  for (int value = question_.most; refused - possible > 1; value = possible + (refused - possible) / 2) {
    try {
      load_config(config_for(second_value, value, 0), question_.base.path, registry_);
      possible = value;
    } catch (const InputError& error) {
      std::tie(refused, cause) = std::pair(value, error.what());
    }
  }
  if (possible < question_.most)
    notes_.insert(fmt::format("{} is tried only up to {}: {}", question_.key, possible, cause));
  return possible;
}

void Sizing::announce(const Case& one, const SizeSearch::Step& step) const {
  const auto [stage, first_seed, end_seed] = step.runs;
  if (first_seed != Trial::first_seed(stage)) return;
  fmt::print(stderr, "{} {} {}{}{}\n", stage == Trial::Stage::search ? "trying" : "confirming", question_.key,
             step.value,
             question_.second_key.empty()
                 ? ""
                 : fmt::format(" with {} {}", question_.second_key, compact_json(one.second_value)),
             stage == Trial::Stage::long_runs ? " in longer runs" : "");
}

void Sizing::take(Case& one, const SizeSearch::Step& step, std::span<const Json> results) {
  const bool are_long = step.runs.stage == Trial::Stage::long_runs;
  std::vector<Sample> samples;
  for (const Json& result : results) {
    Sample& sample = samples.emplace_back(sample_of(result, question_.needs));
    if (are_long) sample.figures = sample_of(result, Trial::needs_for_long_runs(question_.needs)).figures;
    if (result.at("failed_episodes") > 0 || result.at("failed_assignments") > 0)
      notes_.insert(
          fmt::format("the planner or the assigner failed at times with {} {}", question_.key, step.value));
    if (!result.contains("orders")) continue;
    const bool lacks_chargers =
        result.contains("battery") && result["battery"].at("chargers_keep_up") == false;
    one.limits[step.value].push_back(lacks_chargers
                                         ? "the chargers: they cannot put back what the robots draw"
                                         : explain_limit(result["orders"]));
  }
  one.search.add(step, std::move(samples));
}

Json Sizing::describe(const Case& one) const {
  const SizeSearch& search = one.search;
  const int answer = search.answer();
  const Verdict verdict = search.trials().at(answer).verdict();
  Json object = {{"met", verdict == Verdict::meets},
                 {"undecided", verdict == Verdict::unclear},
                 {"answer", {{question_.key, answer}}},
                 {"runs", search.runs()},
                 {"limit", nullptr}};
  if (!question_.second_key.empty()) object["answer"][question_.second_key] = one.second_value;
  if (const auto limits = one.limits.find(answer); limits != one.limits.end())
    object["limit"] = std::ranges::max(limits->second, {}, [&](const std::string& limit) {
      return std::ranges::count(limits->second, limit);
    });
  for (const auto& [value, trial] : search.trials())
    object["points"].push_back(point_of(value, trial, question_.needs, one.long_seconds));
  return object;
}

Json Sizing::heading(const std::string& digest) const {
  Json heading = {{"version", 1},
                  {"title", question_.base.path.stem().string()},
                  {"question", digest},
                  {"key", question_.key},
                  {"seeds", question_.seeds}};
  for (const Need& need : question_.needs) heading["needs"].push_back(need.text());
  if (!question_.second_key.empty()) heading["second_key"] = question_.second_key;
  return heading;
}

Json Sizing::answer(Batch& batch) {
  for (;;) {
    std::vector<Json> configs;
    std::vector<std::pair<Case*, SizeSearch::Step>> steps;
    for (Case& one : cases_) {
      const std::optional<SizeSearch::Step> step = one.search.next();
      if (!step) continue;
      steps.emplace_back(&one, *step);
      announce(one, *step);
      for (int seed = step->runs.first_seed; seed < step->runs.end_seed; ++seed) {
        configs.push_back(config_for(one.second_value, step->value, seed));
        if (step->runs.stage == Trial::Stage::long_runs) configs.back()["duration"] = one.long_seconds;
      }
    }
    if (configs.empty()) break;
    const std::vector<Json> results = batch.run(configs);
    for (std::span rest = results; const auto& [one, step] : steps) {
      const std::size_t count = step.runs.end_seed - step.runs.first_seed;
      take(*one, step, rest.first(count));
      rest = rest.subspan(count);
    }
  }
  Json answers = Json::array();
  int runs = 0;
  for (const Case& one : cases_) runs += answers.emplace_back(describe(one))["runs"].get<int>();
  const auto rank = [](const Case& one) {
    const int value = one.search.answer();
    const Trial& trial = one.search.trials().at(value);
    const bool is_met = trial.verdict() == Verdict::meets;
    return std::tuple(!is_met, trial.verdict() == Verdict::misses, is_met ? value : -trial.nearness());
  };
  Json sizing = answers[std::ranges::min_element(cases_, {}, rank) - cases_.begin()];
  sizing["runs"] = runs;
  if (!question_.second_key.empty()) sizing["answers"] = answers;
  for (const Case& one : cases_) {
    const Json config = config_for(one.second_value, one.search.answer(), 0);
    for (std::string& warning : load_config(config, question_.base.path, registry_).warnings)
      notes_.insert(std::move(warning));
  }
  sizing["warnings"] = batch.discretion()(std::vector(notes_.begin(), notes_.end()));
  return sizing;
}

}  // namespace kinofleet
