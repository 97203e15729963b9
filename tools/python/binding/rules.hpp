#pragma once

#include "kinofleet/tools/python/binding/functions.hpp"

namespace kinofleet::python {

/// What a rule sees. A value is made only when it is asked for, which must be during the rule's call.
struct View {
  /// Throws KeyError for a name that it lacks, and RuntimeError after the call.
  [[nodiscard]] nb::object field(const std::string& name) const;

  std::function<nb::object(const std::string& name)> make;
};

/// Adds an entry called "python" for each rule that has a function in the dict.
void add_rules(Registry& registry, const nb::dict& by_role);

}  // namespace kinofleet::python
