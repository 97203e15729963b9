#pragma once

#include <stdexcept>

namespace kinofleet {

inline constexpr int kInterruptedStatus = 130;

class Interrupted : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// From now on Ctrl-C and requests to end are only noted, so that the program can tidy up on its way out.
/// Searches and readers of traces then throw RunAborted.
void catch_interrupts();

/// Throws Interrupted if there has been one.
void check_interrupt();

}  // namespace kinofleet
