#include "kinofleet/scenarios/files/json_file.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "kinofleet/scenarios/files/foreign_kinds.hpp"
#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/engine/strict_json.hpp"

namespace kinofleet {

Json parse_json(std::string_view text, const std::string& name) {
  if (text.find_first_not_of(" \t\n") == std::string_view::npos)
    throw InputError(name + ": the file is empty");
  try {
    return parse_strict_json(text, {.most_values = kMostJsonValues, .allows_comments = true});
  } catch (const JsonError& error) {
    refuse_foreign_text(text, name);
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
  Json* place = &object;
  for (const std::string_view part : parts) {
    if (!place->is_object() && !place->is_null()) {
      throw InputError(fmt::format("{}: {} lies inside a value that is not an object", source, quote(key)));
    }
    place = &(*place)[std::string(part)];
  }
  *place = value;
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
