#pragma once

#include "kinofleet/tools/studies/sizing/design_space.hpp"
#include "kinofleet/tools/studies/sizing/inquiry.hpp"

namespace kinofleet {

/// What `kinofleet design` does: it finds the cheapest combination of any number of keys.
class Design {
 public:
  /// As for a Sizing.
  Design(const Question& question, const Registry& registry)
      : question_(question),
        registry_(registry),
        all_(question, registry),
        inquiry_(question, all_.keys, all_.space, registry) {}

  /// What design.json has in its heading besides the question's.
  [[nodiscard]] Json heading() const;

  /// Returns the rest of design.json. Throws FailedRun.
  Json answer(Batch& batch);

 private:
  [[nodiscard]] std::pair<std::string, std::string> fate_of(int design) const;
  [[nodiscard]] Json cheaper_designs(double cost) const;
  void note_idle_keys();

  const Question& question_;
  const Registry& registry_;
  DesignSpace all_;
  Inquiry inquiry_;
};

}  // namespace kinofleet
