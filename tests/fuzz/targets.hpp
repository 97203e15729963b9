#pragma once

#include <string>

namespace kinofleet {

/// Feeds bytes to one group of parsers. Returns whether any accepted them; only InputError counts as a
/// refusal.
bool run_fuzz_target(const std::string& target, const std::string& bytes);

}  // namespace kinofleet
