#include "kinofleet/tools/studies/sizing/question.hpp"

#include <charconv>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/config/path_keys.hpp"
#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {
namespace {

constexpr int kLargestValue = 1'000'000;

/// A list of JSON values, or else words and numbers between commas.
std::vector<Json> listed_values(const std::string& text) {
  const Json list = Json::parse("[" + text + "]", nullptr, false);
  if (list.is_array()) return {list.begin(), list.end()};
  std::vector<Json> values;
  for (const std::string_view word : split(text, ','))
    values.push_back(Json::accept(word) ? Json::parse(word) : Json(trim(word)));
  return values;
}

}  // namespace

VariedKey VariedKey::parse(const std::string& text) {
  const auto refuse = [&](const std::string& cause) {
    return InputError(fmt::format("--vary {}: {}", quote(text), cause));
  };
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos || equals == 0 || equals + 1 == text.size())
    throw refuse("expected KEY=LEAST..MOST, as in robots.count=4..80, or KEY=A,B,C");
  VariedKey varied{text.substr(0, equals), {}};
  if (varied.key == "seed") throw refuse("--seeds sets the seeds");
  const std::string given = text.substr(equals + 1);
  const std::size_t dots = given.find("..");
  if (dots == std::string::npos || given.find('/') != std::string::npos) {
    for (const Json& value : listed_values(given)) {
      if (std::ranges::count(varied.values, value) > 0) throw refuse(value.dump() + " is given twice");
      varied.values.push_back(value);
    }
    if (varied.values.empty()) throw refuse("it has no values");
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
  const int least = whole(given.substr(0, dots));
  const int most = whole(given.substr(dots + 2));
  if (least > most) throw refuse("the lower number comes first");
  for (int value = least; value <= most; ++value) varied.values.emplace_back(value);
  varied.is_range = true;
  return varied;
}

void Question::read_vary(const std::vector<std::string>& texts) {
  for (const std::string& text : texts) {
    VariedKey added = VariedKey::parse(text);
    for (const VariedKey& other : varied) {
      if (other.key == added.key) throw InputError("--vary: " + added.key + " is given twice");
      if ((other.key == kFleetKey && is_count_of_kind(added.key)) ||
          (added.key == kFleetKey && is_count_of_kind(other.key)))
        throw InputError(
            "--vary: a kind's count changes the size of the fleet, so robots.count cannot be varied with it");
    }
    varied.push_back(std::move(added));
  }
}

Json Question::config_for(const Json& design, int seed) const {
  Json config = base.config;
  // The calendar may then name a robot that only the larger fleets have.
  if (design.contains(kFleetKey) && config.contains("robots") && counts_by_kind(config).size() == 1 &&
      config["robots"].is_object())
    config["robots"].erase("count");
  // A whole section is set before the keys in it.
  for (const auto& [key, value] : design.get<std::map<std::string, Json>>())
    apply_setting(config, with_paths_found({key, value}, base.path.parent_path()));
  config["seed"] = seed;
  return config;
}

LoadedConfig Question::load(const Json& design, const Registry& registry, int seed) const {
  return load_config(config_for(design, seed), base.path, registry);
}

int Question::possible_values(const VariedKey& range, Json design, const Registry& registry,
                              std::string& cause) const {
  int possible = 1;
  int refused = static_cast<int>(range.values.size()) + 1;
  for (int count = refused - 1; refused - possible > 1; count = possible + (refused - possible) / 2) {
    try {
      design[range.key] = range.values[count - 1];
      std::ignore = load(design, registry);
      possible = count;
    } catch (const InputError& error) {
      refused = count;
      cause = error.what();
    }
  }
  return possible;
}

void Question::require_needs_fit(LoadedConfig config) const {
  const bool has_orders = config.scenario.orders() != nullptr;
  for (const Need& need : needs) require_something_due(need, config.scenario);
  const std::vector<std::string> names = result_names(std::move(config));
  for (const Need& need : needs) require_known(need, names, has_orders);
}

Json Question::heading(const std::string& digest) const {
  Json heading = {
      {"version", 1}, {"title", base.path.stem().string()}, {"question", digest}, {"seeds", seeds}};
  for (const Need& need : needs) heading["needs"].push_back(need.text());
  return heading;
}

}  // namespace kinofleet
