#pragma once

#include "kinofleet/tools/studies/sizing/inquiry.hpp"

namespace kinofleet {

/// What `kinofleet size` does: it finds the least value of one key, for each value of a second.
class Sizing {
 public:
  /// It runs nothing long. Throws InputError if a config is bad, or a need is on no result of it. The
  /// arguments must outlive it.
  Sizing(const Question& question, const Registry& registry);

  /// What sizing.json has in its heading besides the question's.
  [[nodiscard]] Json heading() const;

  /// Returns the rest of sizing.json. Throws FailedRun.
  Json answer(Batch& batch);

 private:
  std::string key_;
  std::string second_key_;  ///< Empty if there is none.
  std::vector<Inquiry> inquiries_;
  std::set<std::string> notes_;
};

}  // namespace kinofleet
