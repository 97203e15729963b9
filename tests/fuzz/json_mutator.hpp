#pragma once

#include <optional>
#include <string>

namespace kinofleet {

/// Changes one value in one line and leaves it valid JSON, which changes to bytes seldom do. None if the line
/// that it picks is not JSON.
std::optional<std::string> mutate_json_line(const std::string& text, unsigned seed);

}  // namespace kinofleet
