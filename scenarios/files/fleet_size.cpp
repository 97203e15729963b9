#include "kinofleet/scenarios/files/fleet_size.hpp"

#include <algorithm>
#include <map>
#include <set>

#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/files/apportion.hpp"
#include "kinofleet/scenarios/input_limits.hpp"

namespace kinofleet {
namespace {

bool has_count(const Json& holder) {
  return holder.contains("count") && holder["count"].is_number() && holder["count"] >= 0 &&
         holder["count"] <= kMostRobots && holder["count"] == holder["count"].get<int>();
}

/// Takes out of each list the entries for which `keeps(number)` is false. That may change the number.
void revise_named_robots(Json& config, const std::function<bool(Json& number)>& keeps) {
  const auto revise = [&](Json& list, const char* key) {
    if (!list.is_array()) return;
    Json kept = Json::array();
    for (Json& entry : list) {
      Json& number = key != nullptr && entry.contains(key) ? entry[key] : entry;
      if (!number.is_number_integer() || number < 0 || number > kMostRobots || keeps(number))
        kept.push_back(entry);
    }
    list = std::move(kept);
  };
  if (const Json::json_pointer halts("/execution/delays/scripted"); config.contains(halts))
    revise(config[halts], "robot");
  if (!config.contains("calendar")) return;
  for (Json& entry : config["calendar"]) {
    if (entry.contains("robots")) revise(entry["robots"], nullptr);
  }
}

/// By place within a kind: the new place of each robot that is `named`, once the kind has `count` robots.
std::map<int, int> new_places(const std::set<int>& named, int count) {
  std::map<int, int> places;
  int spare = count - 1;
  for (const int place : named) {
    while (named.contains(spare)) --spare;
    places[place] = place < count ? place : spare >= 0 ? spare-- : place % count;
  }
  return places;
}

}  // namespace

bool is_count_of_kind(const std::string& key) {
  return key.starts_with("robots.kinds.") && key.ends_with(".count");
}

std::vector<int> counts_by_kind(const Json& config) {
  const Json robots = config.contains("robots") ? config["robots"] : Json();
  const Json kinds = robots.contains("kinds") ? robots["kinds"] : Json::array();
  if (robots.contains("count") && !has_count(robots)) return {};
  // Without a count it is the floor that decides, so any number may be a robot's.
  if (kinds.empty()) return {has_count(robots) ? robots["count"].get<int>() : kMostRobots};
  if (!kinds.is_array() || !std::ranges::all_of(kinds, has_count)) return {};
  std::vector<int> shares;
  for (const Json& kind : kinds) shares.push_back(kind["count"]);
  return has_count(robots) && std::ranges::max(shares) > 0 ? apportion(shares, robots["count"]) : shares;
}

void settle_counts(Json& config) {
  const std::vector<int> counts = counts_by_kind(config);
  if (counts.empty() || config.value(Json::json_pointer("/robots/kinds"), Json()).empty()) return;
  for (std::size_t index = 0; Json & kind : config["robots"]["kinds"]) kind["count"] = counts[index++];
  config["robots"].erase("count");
}

void renumber_robots(Json& config, const std::vector<int>& before, const std::vector<int>& after) {
  if (before.size() != after.size()) return;
  std::set<int> named;
  revise_named_robots(config, [&](const Json& number) {
    named.insert(number.get<int>());
    return true;
  });
  constexpr int kGone = -1;  // Its kind has no robots left.
  std::map<int, int> numbers;
  for (int kind = 0, old_first = 0, new_first = 0; kind < std::ssize(before); ++kind) {
    std::set<int> places;
    for (const int number : named) {
      if (number >= old_first && number < old_first + before[kind]) places.insert(number - old_first);
    }
    for (const auto& [old_place, place] : new_places(places, std::max(1, after[kind])))
      numbers[old_first + old_place] = after[kind] > 0 ? new_first + place : kGone;
    old_first += before[kind];
    new_first += after[kind];
  }
  revise_named_robots(config, [&](Json& number) {
    if (const auto found = numbers.find(number); found != numbers.end()) number = found->second;
    return number != kGone;
  });
}

}  // namespace kinofleet
