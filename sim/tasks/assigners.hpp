#pragma once

#include "kinofleet/sim/engine/assigner.hpp"

namespace kinofleet {

/// Why these pairs are no answer to the offer, if so.
std::optional<std::string> find_pairing_fault(const Offer& offer, std::span<const Pairing> pairs);

/// Pairs the closest robot and task, then the closest of the rest, and so on.
class NearestAssigner final : public Assigner {
 public:
  std::vector<Pairing> assign(const Offer& offer) override;
};

/// As many pairs as possible, with the least total time to reach the tasks.
class MatchingAssigner final : public Assigner {
 public:
  std::vector<Pairing> assign(const Offer& offer) override;
};

/// The oldest task goes to the robot that is free soonest.
class GreedyAssigner final : public Assigner {
 public:
  std::vector<Pairing> assign(const Offer& offer) override;
};

}  // namespace kinofleet
