#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/files/fleet_size.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/engine/options.hpp"

namespace kinofleet {

/// Parses a user's JSON. Comments are allowed; a key given twice is refused.
Json parse_json(std::string_view text, const std::string& name, std::size_t most_values = kMostJsonValues);

Json read_json(const std::filesystem::path& path);

/// Sets a dotted key such as "robots.count", making objects on the way. In a list, a part is the "name" of an
/// entry. A new size of the fleet renumbers the robots that the config names. `source` is for messages.
void set_dotted_key(Json& object, const std::string& key, const Json& value, const std::string& source);

struct Setting {
  std::string key;  ///< Dotted.
  Json value;
};

/// Reads "KEY=VALUE", where the value is JSON or a bare word.
Setting parse_setting(const std::string& setting);

void apply_setting(Json& object, const Setting& setting);

}  // namespace kinofleet
