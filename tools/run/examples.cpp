#include "kinofleet/tools/run/examples.hpp"

#include <set>

#include "kinofleet/scenarios/config/path_keys.hpp"
#include "kinofleet/sim/system/process.hpp"

namespace kinofleet {

namespace fs = std::filesystem;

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

std::vector<Setting> settings_for(const std::string& name, const std::vector<std::string>& texts) {
  std::vector<Setting> given;
  given.reserve(texts.size());
  for (const std::string& text : texts) given.push_back(parse_setting(text));
  if (file_or_example(name) == name) return given;
  const fs::path here = fs::current_path();
  std::vector<Setting> anchored;
  std::set<std::string> keys;
  for (const auto& [key, value] : given) {
    anchored.push_back({key, with_absolute_paths(key, value, here)});
    keys.insert(key);
    if (const auto folder = folder_key_for(key); folder && !keys.contains(*folder))
      anchored.push_back({*folder, here.string()});
  }
  return anchored;
}

NamedConfig read_named(const std::string& name, const std::vector<std::string>& settings,
                       const Registry& registry) {
  const fs::path path = file_or_example(name);
  const Json original = read_config(path);
  Json config = original;
  for (const Setting& setting : settings_for(name, settings)) apply_setting(config, setting);
  drop_keys_of_replaced_planner(config, original, registry);
  return {std::move(config), path};
}

}  // namespace kinofleet
