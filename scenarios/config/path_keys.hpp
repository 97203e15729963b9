#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "kinofleet/scenarios/files/json_file.hpp"
#include "kinofleet/sim/engine/options.hpp"

namespace kinofleet {

/// Whether a dotted config key names a file or a folder.
bool is_path_key(const std::string& key);

/// For the key of an external program's command: that of the folder where it runs.
std::optional<std::string> folder_key_for(const std::string& key);

/// The value for a dotted key, with the paths in it taken as relative to `folder`. An empty one is left for
/// the config to refuse.
Json with_absolute_paths(const std::string& key, Json value, const std::filesystem::path& folder);

/// For a setting from the command line, whose paths may be meant from the working folder or from the
/// config's. Each is taken from where it exists. Throws InputError if that is both.
Setting with_paths_found(Setting setting, const std::filesystem::path& config_folder);

}  // namespace kinofleet
