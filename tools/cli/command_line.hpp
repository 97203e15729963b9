#pragma once

#include "kinofleet/sim/engine/registry.hpp"

namespace kinofleet {

/// The whole `kinofleet` program, with the planners and assigners of `registry`. Returns the exit status.
int run_command_line(int argc, const char* const* argv, const Registry& registry);

}  // namespace kinofleet
