#pragma once

#include "kinofleet/planners/coordination/coordinator.hpp"
#include "kinofleet/sim/engine/options.hpp"

// The config keys that the planners built on a coordinator have in common.

namespace kinofleet {

enum class Use : std::uint8_t { lifelong, one_shot };

SearchSettings read_search_settings(const Options& options, Use use, SearchSettings lifelong = {1, 10'000});

std::unique_ptr<Coordinator> read_coordinator(const Options& options, Use use);

}  // namespace kinofleet
