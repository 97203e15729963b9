#pragma once

#include <filesystem>

#include "kinofleet/sim/engine/options.hpp"

namespace kinofleet {

// Both take the content of design.json, and the folder of that file, which has its typical run.

std::string design_summary(const Json& design, const std::filesystem::path& folder);
std::string design_page(const Json& design, const std::filesystem::path& folder);

}  // namespace kinofleet
