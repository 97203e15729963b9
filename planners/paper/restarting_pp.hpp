#pragma once

#include "kinofleet/planners/coordination/coordinator.hpp"

namespace kinofleet {

/// Prioritised planning as the MASS paper has it: the robots are planned in a random order, each around those
/// before it and blind to those after. If one finds no route, the whole ordering is lost. The cheapest of the
/// orderings that succeed is kept, and if none does, the episode fails.
class RestartingPp final : public Coordinator {
 public:
  explicit RestartingPp(std::int64_t orderings) : orderings_(orderings) {}

  Outcome coordinate(Traffic& traffic, RobotSearch& search) override;

 private:
  std::int64_t orderings_;
  std::uint64_t episodes_ = 0;
};

}  // namespace kinofleet
