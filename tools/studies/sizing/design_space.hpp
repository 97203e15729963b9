#pragma once

#include <set>

#include "kinofleet/tools/studies/sizing/question.hpp"
#include "kinofleet/tools/studies/sizing/space.hpp"

namespace kinofleet {

/// All the designs of a question, with what is known of them before any run.
struct DesignSpace {
  /// Throws InputError if a config is bad, a price is missing, a key changes nothing, or a need is on no
  /// result.
  DesignSpace(const Question& question, const Registry& registry);

  std::vector<VariedKey> keys;  ///< By axis.
  Space space;
  std::vector<std::string> reasons;  ///< For which designs are ruled out.
  std::vector<int> reason_of;        ///< By design: a place in those, or -1.
  std::set<std::string> notes;
};

}  // namespace kinofleet
