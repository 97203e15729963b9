#pragma once

#include <exception>
#include <functional>

namespace kinofleet {

/// Carries an exception out of a planner or an assigner to whoever started the run. Any other exception from
/// a planner only fails its episode.
struct RunAborted {
  std::exception_ptr cause;
};

/// While it lives, `look_for_abort` calls the function on this thread. That may throw RunAborted.
class AbortWatch {
 public:
  explicit AbortWatch(std::function<void()> look);
  AbortWatch(const AbortWatch&) = delete;
  AbortWatch& operator=(const AbortWatch&) = delete;
  ~AbortWatch();

 private:
  std::function<void()> look_;
  const std::function<void()>* outer_;
};

}  // namespace kinofleet
