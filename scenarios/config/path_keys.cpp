#include "kinofleet/scenarios/config/path_keys.hpp"

#include <nlohmann/json.hpp>

#include "kinofleet/sim/engine/keys.hpp"

namespace kinofleet {

bool is_path_key(const std::string& key) {
  return std::ranges::count(keys::all(), key) > 0 && keys::declaration(key).contains("x-path");
}

std::optional<std::string> folder_key_for(const std::string& key) {
  if (key != "planner.command" && key != "tasks.command") return std::nullopt;
  return key.substr(0, key.find('.')) + ".folder";
}

Json with_absolute_paths(const std::string& key, Json value, const std::filesystem::path& folder) {
  if (value.is_string() && !value.get<std::string>().empty() && is_path_key(key))
    return absolute(folder / value.get<std::string>()).string();
  const std::string prefix = key + ".";
  for (const std::string& part : keys::in_section(key)) {
    if (part != "folder" && value.contains(part))
      value[part] = with_absolute_paths(prefix + part, value[part], folder);
  }
  if (folder_key_for(key + ".command") && value.contains("command"))
    value["folder"] = with_absolute_paths(key + ".folder", value.value("folder", Json(".")), folder);
  return value;
}

}  // namespace kinofleet
