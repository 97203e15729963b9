#pragma once

#include <string>

#include "kinofleet/sim/engine/options.hpp"

namespace kinofleet {

/// On one line. Bytes that are not UTF-8, as a path may hold, become the replacement character.
std::string compact_json(const Json& value);

/// Indented for reading, but with each item of a list, or a list of plain values, on one line.
std::string readable_json(const Json& value);

}  // namespace kinofleet
