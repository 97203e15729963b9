#include "kinofleet/tools/sizing/sizing.hpp"

#include <charconv>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/output/json_text.hpp"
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

/// Of a section that is not checked yet.
Json fleet_size_in(const Json& robots) {
  if (robots.contains("count") || !robots.contains("kinds")) return robots.value("count", Json());
  double sum = 0;
  for (const Json& kind : robots["kinds"])
    sum += kind.contains("count") && kind["count"].is_number() ? kind["count"].get<double>() : 0;
  return sum;
}

/// Returns whether there were any.
bool drop_robots_from(Json& config, const Json& count) {
  const Json before = config;
  const auto is_lacking = [&](const Json& robot) { return robot.is_number() && robot >= count; };
  const auto erase_from = [](Json& list, const auto& goes) {
    if (list.is_array()) std::erase_if(list.get_ref<Json::array_t&>(), goes);
  };
  if (const Json::json_pointer halts("/execution/delays/scripted"); config.contains(halts))
    erase_from(config[halts],
               [&](const Json& halt) { return halt.contains("robot") && is_lacking(halt["robot"]); });
  Json none;
  for (Json& entry : config.contains("calendar") ? config["calendar"] : none) {
    if (entry.contains("robots")) erase_from(entry["robots"], is_lacking);
  }
  return config != before;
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

Sizing::Sizing(SizeQuestion question, const Registry& registry) : question_(std::move(question)) {
  for (const Json& second : question_.second_key.empty() ? std::vector<Json>(1) : question_.second_values) {
    const int most = largest_possible(second, registry);
    LoadedConfig largest = load_config(config_for(second, most, 0), question_.base.path, registry);
    const bool has_orders = largest.scenario.orders() != nullptr;
    const std::vector<std::string> names = result_names(std::move(largest));
    for (const Need& need : question_.needs) require_known(need, names, has_orders);
    cases_.push_back({second, {question_.needs, question_.least, most, question_.seeds}});
  }
  if (question_.seeds == 1)
    notes_.insert("with one seed there is no bound, so a need is judged by that one run");
}

Json Sizing::config_for(const Json& second_value, int value, int seed) {
  Json config = question_.base.config;
  if (!question_.second_key.empty()) apply_setting(config, {question_.second_key, second_value});
  apply_setting(config, {question_.key, value});
  config["seed"] = seed;
  const auto is_of_fleet = [](const std::string& key) { return key == kFleetKey || is_count_of_kind(key); };
  if ((is_of_fleet(question_.key) || is_of_fleet(question_.second_key)) &&
      drop_robots_from(config, fleet_size_in(config["robots"])))
    notes_.insert(
        "halts and calendar entries for robots that a smaller fleet lacks are dropped for that fleet");
  return config;
}

/// A floor has room for only so many robots or chargers. Any fault with the least value is the user's to
/// mend.
int Sizing::largest_possible(const Json& second_value, const Registry& registry) {
  load_config(config_for(second_value, question_.least, 0), question_.base.path, registry);
  int possible = question_.least;
  int refused = question_.most + 1;
  std::string cause;
  for (int value = question_.most; refused - possible > 1; value = possible + (refused - possible) / 2) {
    try {
      load_config(config_for(second_value, value, 0), question_.base.path, registry);
      possible = value;
    } catch (const InputError& error) {
      std::tie(refused, cause) = std::pair(value, error.what());
    }
  }
  if (possible < question_.most)
    notes_.insert(fmt::format("{} is tried only up to {}: {}", question_.key, possible, cause));
  return possible;
}

void Sizing::take(Case& one, int value, const Batch::Outcome& outcome) {
  const Json& result = outcome.result;
  SizeSearch::Sample sample;
  for (const Need& need : question_.needs) sample.push_back(need.value_in(result));
  one.search.add(value, std::move(sample));
  const std::string where = fmt::format("{} {}", question_.key, value);
  if (result.is_null())
    return void(notes_.insert(
        fmt::format("a run with {} failed, so that counts as too few: {}", where, outcome.failure)));
  if (result.value("failed_episodes", 0) > 0)
    notes_.insert("the planner failed in some episodes with " + where);
  if (!result.contains("orders")) return;
  const Json& orders = result["orders"];
  one.limits[value].push_back(explain_limit(orders));
  one.leaves_orders[value] =
      one.leaves_orders[value] || (orders.contains("file") && orders["completed"] < orders["released"]);
}

Json Sizing::describe(const Case& one) const {
  const SizeSearch& search = one.search;
  const int answer = search.answer();
  Json object = {{"met", search.meets(answer)},
                 {"answer", {{question_.key, answer}}},
                 {"runs", search.runs()},
                 {"limit", nullptr}};
  if (!question_.second_key.empty()) object["answer"][question_.second_key] = one.second_value;
  if (const auto limits = one.limits.find(answer); limits != one.limits.end())
    object["limit"] = std::ranges::max(limits->second, {}, [&](const std::string& limit) {
      return std::ranges::count(limits->second, limit);
    });
  object["leaves_orders_unfinished"] = one.leaves_orders.contains(answer) && one.leaves_orders.at(answer);
  const auto or_null = [](std::optional<double> number) { return number ? Json(*number) : Json(); };
  for (const auto& [value, samples] : search.samples()) {
    Json& point = object["points"].emplace_back(
        Json{{"value", value}, {"seeds", samples.size()}, {"met", search.meets(value)}});
    for (std::size_t need = 0; need < question_.needs.size(); ++need)
      point["needs"].push_back({{"mean", or_null(search.estimate_at(value, need).mean)},
                                {"bound", or_null(search.bound_at(value, need))}});
  }
  return object;
}

Json Sizing::answer(Batch& batch) {
  for (;;) {
    std::vector<Json> configs;
    std::vector<std::pair<Case*, int>> askers;
    for (Case& one : cases_) {
      const auto [value, first, end] = one.search.next().value_or(SizeSearch::Step());
      for (int seed = first; seed < end; ++seed) {
        configs.push_back(config_for(one.second_value, value, seed));
        askers.emplace_back(&one, value);
      }
      if (first == 0 && end > 0)
        fmt::print(stderr, "trying {} {}{}\n", question_.key, value,
                   question_.second_key.empty()
                       ? ""
                       : fmt::format(" with {} {}", question_.second_key, compact_json(one.second_value)));
    }
    if (configs.empty()) break;
    for (std::size_t run = 0; const Batch::Outcome& outcome : batch.run(configs)) {
      const auto [one, value] = askers[run++];
      take(*one, value, outcome);
    }
  }
  Json answers = Json::array();
  int runs = 0;
  for (const Case& one : cases_) runs += answers.emplace_back(describe(one))["runs"].get<int>();
  const auto rank = [](const Case& one) {
    const int value = one.search.answer();
    return std::pair(!one.search.meets(value), one.search.meets(value) ? value : -one.search.nearness(value));
  };
  Json sizing = {{"version", 1},
                 {"title", question_.base.path.stem().string()},
                 {"key", question_.key},
                 {"seeds", question_.seeds}};
  for (const Need& need : question_.needs) sizing["needs"].push_back(need.text());
  sizing.update(answers[std::ranges::min_element(cases_, {}, rank) - cases_.begin()]);
  sizing["runs"] = runs;
  if (!question_.second_key.empty())
    sizing.update({{"second_key", question_.second_key}, {"answers", answers}});
  notes_.insert(batch.warnings().begin(), batch.warnings().end());
  sizing["warnings"] = notes_;
  return sizing;
}

}  // namespace kinofleet
