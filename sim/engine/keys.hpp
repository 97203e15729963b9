#pragma once

#include <optional>
#include <string>
#include <vector>

#include "kinofleet/sim/engine/options.hpp"

// Every key of a config is declared once, in configs/schema/config.schema.json, which is built into the
// program. These functions read a key by its declaration. They take its dotted name, such as
// "battery.capacity", and the Options of the object that holds it. A `fallback` is for a default that depends
// on other keys.

namespace kinofleet::keys {

const Json& schema();

/// Throws std::logic_error if there is none.
const Json& declaration(const std::string& name);

/// The dotted names of all keys, each section before its keys. Those of a list's objects follow the list's
/// name.
const std::vector<std::string>& all();

/// The last part of a dotted name.
std::string own_name(const std::string& name);

/// The last parts of the names in this section, or at the top for "".
std::vector<std::string> in_section(const std::string& section);

Range range(const std::string& name);
double usual_number(const std::string& name);

double number(const Options& options, const std::string& name, std::optional<double> fallback = std::nullopt);
std::int64_t integer(const Options& options, const std::string& name,
                     std::optional<std::int64_t> fallback = std::nullopt);
bool flag(const Options& options, const std::string& name, std::optional<bool> fallback = std::nullopt);

/// For a key whose default is a word. None if it is that word.
std::optional<double> number_unless_word(const Options& options, const std::string& name);

/// One of the values that are declared.
std::string choice(const Options& options, const std::string& name, const char* fallback = nullptr);

/// For a key that names an entry of the registry.
std::string choice_among(const Options& options, const std::string& name,
                         const std::vector<std::string>& entries, const char* fallback = nullptr);

}  // namespace kinofleet::keys
