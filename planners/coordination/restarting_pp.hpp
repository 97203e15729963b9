#pragma once

#include <limits>

#include "kinofleet/planners/coordination/coordinator.hpp"

namespace kinofleet {

/// Prioritised planning as the MASS paper has it: the robots are planned in a random order, each around those
/// before it and blind to those after. If one finds no route, the whole ordering is lost. The cheapest of the
/// orderings that succeed is kept, and if none does, the episode fails.
class RestartingPp final : public Coordinator {
 public:
  /// An episode begins no further ordering once it has reached one of these.
  struct Effort {
    static constexpr std::int64_t kAny = std::numeric_limits<std::int64_t>::max();

    std::int64_t orderings = kAny;
    std::int64_t successes = kAny;
    std::int64_t steps = kAny;  ///< Of all its searches. They stand for the paper's time limit.
  };

  explicit RestartingPp(Effort limit) : limit_(limit) {}

  [[nodiscard]] std::unique_ptr<Coordinator> copy() const override {
    return std::make_unique<RestartingPp>(*this);
  }

  Outcome coordinate(Traffic& traffic, RobotSearch& search) override;

 private:
  Effort limit_;
};

}  // namespace kinofleet
