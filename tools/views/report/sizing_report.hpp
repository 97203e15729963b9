#pragma once

#include "kinofleet/sim/engine/options.hpp"

namespace kinofleet {

// Both take the content of sizing.json.

std::string sizing_summary(const Json& sizing);
std::string sizing_page(const Json& sizing);

}  // namespace kinofleet
