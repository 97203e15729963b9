#pragma once

#include "kinofleet/tools/cli/commands.hpp"

namespace kinofleet {

ExitStatus render(const Arguments& arguments, const Registry& registry);
ExitStatus view(const Arguments& arguments, const Registry& registry);

}  // namespace kinofleet
