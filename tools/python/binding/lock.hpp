#pragma once

#include <functional>

#include <nanobind/nanobind.h>

#include "kinofleet/sim/system/stopwatch.hpp"

namespace kinofleet::python {

namespace nb = nanobind;

/// Lets other Python threads run while the engine does, and takes the interpreter's lock back where the
/// engine calls Python. One thread at a time may use it.
class Lock {
 public:
  /// Runs `work` without the lock. An exception from inside `held` comes out of here as it was.
  void released(const std::function<void()>& work);

  /// From inside `released`, on the same thread.
  void held(const std::function<void()>& work);

  /// From inside `released`, as often as wished: now and then it lets Python act on Ctrl-C. So does
  /// `look_for_abort`.
  void look_for_signals();

  /// From inside `held`, before Python code runs. A Ctrl-C that has come since the last look would be raised
  /// in that code, in the middle of an episode. So its exception is kept for the next look.
  void put_off_signals();

  /// The same as `look_for_signals`, and it also raises what was put off.
  void look_between_episodes();

  /// Whether the engine is running, and so must not be looked at.
  [[nodiscard]] bool is_released() const { return state_ != nullptr; }

 private:
  void release();
  void take();

  PyThreadState* state_ = nullptr;
  std::exception_ptr put_off_;
  Stopwatch since_last_look_;
};

/// `function(argument)`, for use inside `Lock::held`.
nb::object call(nb::handle function, nb::handle argument);

}  // namespace kinofleet::python
