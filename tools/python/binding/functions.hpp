#pragma once

#include "kinofleet/sim/engine/registry.hpp"
#include "kinofleet/tools/python/binding/lock.hpp"

namespace kinofleet::python {

/// The caller's functions, in a dict by their roles: "assigner", "planner", "order_rule", "shelf_rule" and
/// "storage_rule". They are lent to this thread for as long as this object lasts, and never owned. So the
/// garbage collector sees every reference to them, and a copy of a run needs none of the original's.
class Functions {
 public:
  Functions(nb::handle by_role, Lock& lock);
  Functions(const Functions&) = delete;
  Functions& operator=(const Functions&) = delete;
  ~Functions();

  /// From inside `Lock::released`. Runs `use` with the lock, and gives it the function that has this role.
  static void with(const char* role, const std::function<void(nb::handle function)>& use);

 private:
  nb::handle by_role_;
  Lock& lock_;
  const Functions* outer_;  ///< A function may itself run a simulation.
};

/// Those of the class Offer.
nb::dict fields_of(const Offer& offer);

/// The built-in entries, and one called "python" for each role in the dict. What it makes must run while
/// Functions are lent.
Registry registry_with(const nb::dict& by_role);

}  // namespace kinofleet::python
