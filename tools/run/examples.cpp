#include "kinofleet/tools/run/examples.hpp"

#include <set>

#include "kinofleet/scenarios/config/path_keys.hpp"
#include "kinofleet/sim/system/process.hpp"

namespace kinofleet {

namespace fs = std::filesystem;

namespace {

fs::path own_examples;

}  // namespace

void look_for_examples_in(const fs::path& folder) { own_examples = folder; }

fs::path file_or_example(const std::string& name) {
  std::error_code ignored;
  if (fs::is_regular_file(name, ignored) || name.find('/') != std::string::npos) return name;
  std::vector<fs::path> folders = {own_examples};
  if (own_examples.empty()) {
    folders.clear();
    // A user's program that links the library finds them by way of the installed kinofleet.
    for (const fs::path& program : {own_program(), find_on_path("kinofleet").value_or(own_program())}) {
      for (const char* folder : {"configs", "../share/kinofleet/configs"})
        folders.push_back(program.parent_path() / folder);
    }
  }
  for (const fs::path& folder : folders) {
    const fs::path file = folder / (name.ends_with(".json") ? name : name + ".json");
    if (fs::is_regular_file(file, ignored)) return canonical(file);
  }
  return name;
}

std::vector<Setting> anchored(const std::vector<std::string>& texts) {
  const fs::path here = fs::current_path();
  std::vector<Setting> settings;
  std::set<std::string> keys;
  for (const std::string& text : texts) {
    const auto [key, value] = parse_setting(text);
    settings.push_back({key, with_absolute_paths(key, value, here)});
    keys.insert(key);
    if (const auto folder = folder_key_for(key); folder && !keys.contains(*folder))
      settings.push_back({*folder, here.string()});
  }
  return settings;
}

std::vector<Setting> settings_for(const std::string& name, const std::vector<std::string>& texts) {
  if (file_or_example(name) != name) return anchored(texts);
  std::vector<Setting> settings(texts.size());
  std::ranges::transform(texts, settings.begin(), parse_setting);
  return settings;
}

Json with_settings(const Json& original, const std::vector<Setting>& settings, const Registry& registry) {
  Json config = original;
  for (const Setting& setting : settings) apply_setting(config, setting);
  drop_keys_of_replaced_planner(config, original, registry);
  return config;
}

NamedConfig read_named(const std::string& name, const std::vector<std::string>& settings,
                       const Registry& registry) {
  const fs::path path = file_or_example(name);
  const Json original = read_config(path);
  std::vector<Setting> changes = settings_for(name, settings);
  for (Setting& change : changes) change = with_paths_found(std::move(change), path.parent_path());
  return {with_settings(original, changes, registry), path};
}

}  // namespace kinofleet
