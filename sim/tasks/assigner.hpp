#pragma once

// Programs written for release 1.0 include the header by this name.
#include "kinofleet/sim/engine/assigner.hpp"
