#include "json_mutator.hpp"

#include <set>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/files/json_file.hpp"
#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/model/random.hpp"

namespace kinofleet {
namespace {

void collect_values(Json& value, std::vector<Json*>& values) {
  values.push_back(&value);
  if (!value.is_structured()) return;
  for (Json& part : value) collect_values(part, values);
}

/// The keys and choices of our formats.
std::vector<std::string> collect_words() {
  std::set<std::string> words = {"",       ".",     "N",      "E",     "S",           "W",
                                 "move",   "turn",  "attach", "serve", "detach",      "visit",
                                 "delay",  "park",  "start",  "end",   "to",          "phases",
                                 "bezier", "shelf", "error",  "label", "robots.count"};
  for (const char* name : {"config", "experiment"}) {
    Json schema = read_json(fmt::format("{}/configs/schema/{}.schema.json", KINOFLEET_SOURCE_DIR, name));
    std::vector<Json*> parts;
    collect_values(schema, parts);
    for (const Json* part : parts) {
      if (!part->is_object()) continue;
      const Json properties = part->value("properties", Json::object());
      for (const auto& item : properties.items()) words.insert(item.key());
      for (const Json& choice : part->value("enum", Json::array())) {
        if (choice.is_string()) words.insert(choice.get<std::string>());
      }
    }
  }
  return {words.begin(), words.end()};
}

void mutate(Json& root, Random& random) {
  static const std::vector<std::string> words = collect_words();
  static const std::vector<Json> extremes = Json::parse(
      R"([0, 1, 2, 3, -1, 0.5, 1e-300, 1e-9, 0.001, 100, 1000, 1e5, 1e8, 1e9, -1e9, 2147483648, 1e308,
          18446744073709551615, true, null, [], {}, [0, 0], [1e9, -1e9], [[]]])");
  std::vector<Json*> values;
  collect_values(root, values);
  const int source = random.below(4);
  Json fresh = source == 0   ? *random.pick(values)
               : source == 1 ? Json(random.pick(words))
                             : random.pick(extremes);
  Json& place = *random.pick(values);
  if (!place.is_structured() || random.below(4) == 0) {
    place = std::move(fresh);
  } else if (!place.empty() && random.below(3) == 0) {
    place.erase(std::next(place.begin(), random.below(place.size())));
  } else if (place.is_object()) {
    place[random.pick(words)] = std::move(fresh);
  } else {
    place.push_back(place.empty() || random.below(2) == 0 ? fresh : Json(place.back()));
  }
}

}  // namespace

std::optional<std::string> mutate_json_line(const std::string& text, unsigned seed) {
  Random random(seed, Stream::planner);
  std::vector<std::string_view> lines = split(text, '\n');
  std::erase(lines, "");
  if (lines.empty()) return std::nullopt;
  std::string_view& line = lines[random.below(lines.size())];
  Json value = Json::parse(line, nullptr, false, true);
  if (!value.is_structured()) return std::nullopt;
  mutate(value, random);
  const std::string changed = value.dump();
  line = changed;
  return fmt::format("{}\n", fmt::join(lines, "\n"));
}

}  // namespace kinofleet
