#pragma once

#include "kinofleet/sim/engine/registry.hpp"
#include "kinofleet/tools/python/binding/lock.hpp"

namespace kinofleet::python {

/// The caller's functions. They are lent for the length of a call and never owned, so that the garbage
/// collector sees every reference to them.
struct Functions {
  nb::handle assigner;  ///< From a dict of arrays to a list of pairs.
  nb::handle planner;   ///< From a line of the protocol to its reply.
};

/// Those of the class Offer.
nb::dict fields_of(const Offer& offer);

/// The built-in entries, and one called "python" for each function that is not None. The arguments must
/// outlive what it makes, and that must run inside `Lock::released`.
Registry registry_with(const Functions& functions, Lock& lock);

}  // namespace kinofleet::python
