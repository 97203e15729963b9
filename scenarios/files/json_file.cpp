#include "kinofleet/scenarios/files/json_file.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/engine/strict_json.hpp"

namespace kinofleet {
namespace {

/// Takes the entry's name, which may have dots, off the front of `rest`.
Json& entry_named(Json& list, std::span<const std::string_view>& rest, const std::string& what) {
  std::vector<std::string> names;
  for (std::size_t count = rest.size(); count > 0; --count) {
    const std::string wanted = fmt::format("{}", fmt::join(rest.first(count), "."));
    for (Json& entry : list) {
      if (!entry.contains("name") || !entry["name"].is_string()) continue;
      if (count == 1) names.push_back(entry["name"]);
      if (entry["name"] != wanted) continue;
      rest = rest.subspan(count);
      return entry;
    }
  }
  if (names.empty()) throw InputError(what + " lies inside a value that is not an object");
  throw InputError(fmt::format("{}: the list has nothing of the name {}{}", what, quote(rest[0]),
                               suggest(std::string(rest[0]), names)));
}

void set_plain_key(Json& object, const std::string& key, const Json& value, const std::string& source) {
  const std::vector<std::string_view> parts = split(key, '.');
  Json* place = &object;
  for (std::span rest = parts; !rest.empty();) {
    if (place->is_array()) {
      place = &entry_named(*place, rest, fmt::format("{}: {}", source, quote(key)));
      continue;
    }
    if (!place->is_object() && !place->is_null()) {
      throw InputError(fmt::format("{}: {} lies inside a value that is not an object", source, quote(key)));
    }
    place = &(*place)[std::string(rest[0])];
    rest = rest.subspan(1);
  }
  *place = value;
}

}  // namespace

Json parse_json(std::string_view text, const std::string& name, std::size_t most_values) {
  if (text.find_first_not_of(" \t\n") == std::string_view::npos)
    throw InputError(name + ": the file is empty");
  try {
    return parse_strict_json(text, {.most_values = most_values, .allows_comments = true});
  } catch (const JsonError& error) {
    const auto line =
        1 + std::ranges::count(text.substr(0, std::max<std::size_t>(error.offset, 1) - 1), '\n');
    throw InputError(fmt::format("{}:{}: {}", name, line, error.what()));
  }
}

Json read_json(const std::filesystem::path& path) { return parse_json(read_text(path), path.string()); }

void set_dotted_key(Json& object, const std::string& key, const Json& value, const std::string& source) {
  const std::vector<std::string_view> parts = split(key, '.');
  if (std::ranges::count(parts, "") > 0 || parts.size() > kDeepestJson) {
    throw InputError(fmt::format("{}: {} is not a key such as robots.count", source, quote(key)));
  }
  const bool changes_fleet = key == kFleetKey || is_count_of_kind(key);
  if (!changes_fleet) return set_plain_key(object, key, value, source);
  const std::vector<int> before = counts_by_kind(object);
  if (is_count_of_kind(key)) settle_counts(object);
  set_plain_key(object, key, value, source);
  renumber_robots(object, before, counts_by_kind(object));
}

Setting parse_setting(const std::string& setting) {
  const std::size_t equals = setting.find('=');
  if (equals == std::string::npos) throw InputError(fmt::format("--set {}: expected KEY=VALUE", setting));
  const std::string key = setting.substr(0, equals);
  const std::string_view text = trim(std::string_view(setting).substr(equals + 1));
  const bool is_json = Json::accept(text) || text.find_first_of("[{\"") == 0;
  return {key, is_json ? parse_json(text, "--set " + key) : Json(text)};
}

void apply_setting(Json& object, const Setting& setting) {
  set_dotted_key(object, setting.key, setting.value, "--set " + setting.key);
}

}  // namespace kinofleet
