#include "kinofleet/scenarios/config/path_keys.hpp"

#include <nlohmann/json.hpp>

namespace kinofleet {

bool is_path_key(const std::string& key) {
  return key == "map" || key == "exits" || key == "problem" || key == "scen" || key == "tasks.file" ||
         key == "planner.folder";
}

Json with_absolute_paths(const std::string& key, Json value, const std::filesystem::path& folder) {
  if (value.is_string() && !value.get<std::string>().empty() && is_path_key(key))
    return absolute(folder / value.get<std::string>()).string();
  if (key == "tasks" && value.contains("file"))
    value["file"] = with_absolute_paths("tasks.file", value["file"], folder);
  if (key == "planner" && value.contains("command"))
    value["folder"] = with_absolute_paths("planner.folder", value.value("folder", Json(".")), folder);
  return value;
}

}  // namespace kinofleet
