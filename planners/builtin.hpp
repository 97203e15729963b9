#pragma once

#include "kinofleet/sim/engine/registry.hpp"

namespace kinofleet {

/// The planners, assigners and storage rules that come with kinofleet. Add your own to the result.
Registry builtin_registry();

}  // namespace kinofleet
