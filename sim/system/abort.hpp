#pragma once

#include <exception>

namespace kinofleet {

/// Carries an exception out of a planner or an assigner to whoever started the run. Any other exception from
/// a planner only fails its episode.
struct RunAborted {
  std::exception_ptr cause;
};

}  // namespace kinofleet
