#include "kinofleet/scenarios/config/path_keys.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/sim/engine/keys.hpp"
#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {
namespace {

namespace fs = std::filesystem;

Json with_paths_changed(const std::string& key, Json value,
                        const std::function<fs::path(const fs::path&)>& change) {
  if (value.is_string() && !value.get<std::string>().empty() && is_path_key(key))
    return change(value.get<std::string>()).string();
  for (const std::string& part : keys::in_section(key)) {
    if (value.contains(part))
      value[part] = with_paths_changed(fmt::format("{}.{}", key, part), value[part], change);
  }
  return value;
}

}  // namespace

bool is_path_key(const std::string& key) {
  return std::ranges::count(keys::all(), key) > 0 && keys::declaration(key).contains("x-path");
}

std::optional<std::string> folder_key_for(const std::string& key) {
  if (key != "planner.command" && key != "tasks.command") return std::nullopt;
  return key.substr(0, key.find('.')) + ".folder";
}

Json with_absolute_paths(const std::string& key, Json value, const fs::path& folder) {
  value = with_paths_changed(key, std::move(value),
                             [&](const fs::path& path) { return absolute(folder / path); });
  const auto add_folder = [&](const std::string& section) {
    if (key == section && value.contains("command") && !value.contains("folder"))
      value["folder"] = absolute(folder / ".").string();
  };
  std::ranges::for_each(std::array{"planner", "tasks"}, add_folder);
  return value;
}

Setting with_paths_found(Setting setting, const fs::path& config_folder) {
  const auto find = [&](const fs::path& path) {
    std::error_code ignored;
    const fs::path beside_config = config_folder / path;
    if (path.is_absolute() || path == "." || !exists(path, ignored)) return path;
    if (!exists(beside_config, ignored)) return absolute(path);
    if (weakly_canonical(path, ignored) == weakly_canonical(beside_config, ignored)) return path;
    throw InputError(
        fmt::format("--set {}: {} could be {} or {}; give the whole path of the one that you mean",
                    setting.key, path.string(), absolute(path).string(), absolute(beside_config).string()));
  };
  setting.value = with_paths_changed(setting.key, std::move(setting.value), find);
  if (folder_key_for(setting.key) && setting.value.is_array()) {
    // A program runs beside the config, so a script of the same name here would be passed over.
    for (const Json& word : setting.value) {
      if (std::error_code ignored; word.is_string() && fs::is_regular_file(word.get<std::string>(), ignored))
        find(word.get<std::string>());
    }
  }
  return setting;
}

}  // namespace kinofleet
