#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "kinofleet/scenarios/config/config.hpp"
#include "kinofleet/scenarios/files/json_file.hpp"

namespace kinofleet {

/// For a library that carries the examples. They are otherwise looked for beside the program. Call it before
/// all else.
void look_for_examples_in(const std::filesystem::path& folder);

/// The file of this name if there is one, or else the shipped example, such as "congest".
std::filesystem::path file_or_example(const std::string& name);

/// Reads "KEY=VALUE" settings whose paths are relative to the working folder.
std::vector<Setting> anchored(const std::vector<std::string>& texts);

/// Reads "KEY=VALUE" settings for the file that `name` stands for. If that is a shipped example, users do not
/// know its folder, so their paths are taken as relative to the working one.
std::vector<Setting> settings_for(const std::string& name, const std::vector<std::string>& texts);

/// If the settings name another planner, the keys of the old one go.
Json with_settings(const Json& original, const std::vector<Setting>& settings, const Registry& registry);

/// A config as the user has given it, before it is checked.
struct NamedConfig {
  Json config;
  std::filesystem::path path;
};

/// The file or example of that name, changed by settings as for `--set`.
NamedConfig read_named(const std::string& name, const std::vector<std::string>& settings,
                       const Registry& registry);

}  // namespace kinofleet
