#include "kinofleet/tools/python/binding/lock.hpp"

#include <utility>

#include <cxxabi.h>
#include <unistd.h>

#include "kinofleet/sim/system/abort.hpp"

namespace kinofleet::python {
namespace {

/// Taking the lock can cost 5 ms where another thread runs Python code.
constexpr double kSecondsBetweenLooks = 0.1;

/// An interpreter that shuts down ends its daemon threads by unwinding them, which would abort the process in
/// the engine's frames. So such a thread sleeps instead, as it does by itself from Python 3.14 on.
template <typename Work>
auto sleeping_at_shutdown(Work work) {
  try {
    return work();
  } catch (const abi::__forced_unwind&) {
    for (;;) pause();
  }
}

}  // namespace

void Lock::take() {
  sleeping_at_shutdown([&] { PyEval_RestoreThread(state_); });
  state_ = nullptr;
}

// Other threads ask `is_released` while they hold the lock, so `state_` changes only under it.
void Lock::release() {
  state_ = PyThreadState_Get();
  PyEval_SaveThread();
}

void Lock::released(const std::function<void()>& work) {
  const AbortWatch watch([&] { look_for_signals(); });
  std::exception_ptr error;
  release();
  try {
    work();
  } catch (const RunAborted& aborted) {
    error = aborted.cause;
  } catch (...) {
    error = std::current_exception();
  }
  take();
  if (const std::exception_ptr signal = std::exchange(put_off_, nullptr); signal && !error) error = signal;
  if (error) std::rethrow_exception(error);
}

void Lock::held(const std::function<void()>& work) {
  std::exception_ptr error;
  take();
  try {
    work();
  } catch (...) {
    error = std::current_exception();
  }
  release();
  if (error) throw RunAborted{error};
}

void Lock::look_for_signals() {
  if (since_last_look_.seconds() < kSecondsBetweenLooks) return;
  held([] {
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
  });
  since_last_look_ = Stopwatch();
}

void Lock::put_off_signals() {
  if (PyErr_CheckSignals() != 0) put_off_ = std::make_exception_ptr(nb::python_error());
}

void Lock::look_between_episodes() {
  if (put_off_) throw RunAborted{std::exchange(put_off_, nullptr)};
  look_for_signals();
}

nb::object call(nb::handle function, nb::handle argument) {
  PyObject* result =
      sleeping_at_shutdown([&] { return PyObject_CallOneArg(function.ptr(), argument.ptr()); });
  if (result == nullptr) throw nb::python_error();
  return nb::steal(result);
}

}  // namespace kinofleet::python
