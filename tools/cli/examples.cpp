#include "kinofleet/tools/cli/examples.hpp"

#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/config/path_keys.hpp"
#include "kinofleet/scenarios/files/json_file.hpp"
#include "kinofleet/sim/system/process.hpp"
#include "kinofleet/tools/output/json_text.hpp"

namespace kinofleet {

namespace {

namespace fs = std::filesystem;

/// Quotes keep the spaces at a path's end, but only a bare word can hold bytes that are not UTF-8.
std::string setting_text(const std::string& key, const Json& value) {
  const std::string text = compact_json(value);
  return key + "=" + (value.is_string() && Json::parse(text) != value ? value.get<std::string>() : text);
}

}  // namespace

fs::path file_or_example(const std::string& name) {
  std::error_code ignored;
  if (fs::is_regular_file(name, ignored) || name.find('/') != std::string::npos) return name;
  // A user's program that links the library finds them by way of the installed kinofleet.
  for (const fs::path& program : {own_program(), find_on_path("kinofleet").value_or(own_program())}) {
    for (const char* folder : {"configs", "../share/kinofleet/configs"}) {
      const fs::path file =
          program.parent_path() / folder / (name.ends_with(".json") ? name : name + ".json");
      if (fs::is_regular_file(file, ignored)) return canonical(file);
    }
  }
  return name;
}

std::vector<std::string> settings_for(const fs::path& file, const Arguments& arguments) {
  if (file == arguments.operands()[0]) return arguments.all("set");
  const fs::path here = fs::current_path();
  std::vector<std::string> settings;
  bool has_folder = false;
  for (const std::string& setting : arguments.all("set")) {
    const auto [key, value] = parse_setting(setting);
    const Json anchored = with_absolute_paths(key, value, here);
    settings.push_back(anchored == value ? setting : setting_text(key, anchored));
    has_folder = has_folder || key == "planner.folder";
    if (key == "planner.command" && !has_folder)
      settings.push_back(setting_text("planner.folder", here.string()));
  }
  return settings;
}

}  // namespace kinofleet
