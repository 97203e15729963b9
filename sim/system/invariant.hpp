#pragma once

#include <cstdlib>
#include <stdexcept>
#include <string>

namespace kinofleet {

/// Ends the run if our own code has broken a rule that it relies on. No build leaves this out, as a wrong
/// figure is worse than none.
inline void assert_invariant(bool holds, const char* rule) {
  if (!holds) throw std::logic_error(std::string("a fault in kinofleet has broken the rule that ") + rule);
}

/// Set to anything, this variable turns on the assertions that would slow a run down. The tests set it.
inline constexpr const char* kSlowAssertionsVariable = "KINOFLEET_ASSERTIONS";

inline bool slow_assertions_are_on() { return std::getenv(kSlowAssertionsVariable) != nullptr; }

}  // namespace kinofleet
