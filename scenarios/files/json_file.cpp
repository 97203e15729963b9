#include "kinofleet/scenarios/files/json_file.hpp"

#include <algorithm>
#include <set>
#include <sstream>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {
namespace {

/// Objects keep their keys in order, which makes adding one take time in proportion to their number.
constexpr std::size_t kMostKeys = 1000;

/// The library's message without its error code and position, which the caller gives in the usual form.
std::string cause_of(const Json::exception& error) {
  std::string_view text = error.what();
  for (const std::string_view prefix_end : {"] ", ": ", " - "}) {
    if (const auto at = text.find(prefix_end); at < 50) text.remove_prefix(at + prefix_end.size());
  }
  return std::string(text.substr(0, 200));
}

}  // namespace

Json parse_json(std::string_view text, const std::string& name) {
  std::istringstream in{std::string(text)};
  const auto refusal = [&](const std::string& cause) {
    const std::size_t read = in.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in);
    const auto line = 1 + std::ranges::count(text.substr(0, std::max<std::size_t>(read, 1) - 1), '\n');
    return InputError(fmt::format("{}:{}: {}", name, line, cause));
  };
  std::vector<std::set<std::string>> keys;
  int values = 0;
  const auto watch = [&](int depth, Json::parse_event_t event, const Json& parsed) {
    if (depth > kDeepestJson) throw refusal(fmt::format("nested deeper than the limit of {}", kDeepestJson));
    if (++values > kMostJsonValues)
      throw refusal(fmt::format("over the limit of {} values", kMostJsonValues));
    if (event == Json::parse_event_t::object_start) keys.emplace_back();
    if (event == Json::parse_event_t::object_end) keys.pop_back();
    if (event != Json::parse_event_t::key) return true;
    const auto& key = parsed.get_ref<const std::string&>();
    if (!keys.back().insert(key).second) throw refusal(fmt::format("the key {} is given twice", quote(key)));
    if (keys.back().size() > kMostKeys) throw refusal(fmt::format("over the limit of {} keys", kMostKeys));
    return true;
  };
  try {
    return Json::parse(in, watch, true, true);
  } catch (const Json::exception& error) {
    throw refusal("not valid JSON: " + cause_of(error));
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

void apply_setting(Json& object, const std::string& setting) {
  const std::size_t equals = setting.find('=');
  if (equals == std::string::npos) throw InputError(fmt::format("--set {}: expected KEY=VALUE", setting));
  const std::string source = "--set " + setting.substr(0, equals);
  const std::string_view text = trim(std::string_view(setting).substr(equals + 1));
  const bool is_json = Json::accept(text) || text.find_first_of("[{\"") == 0;
  set_dotted_key(object, setting.substr(0, equals), is_json ? parse_json(text, source) : Json(text), source);
}

}  // namespace kinofleet
