#pragma once

#include "kinofleet/sim/engine/assigner.hpp"

namespace kinofleet {

/// Why these pairs are no answer to an offer of so many robots and tasks, if so.
std::optional<std::string> find_pairing_fault(std::size_t robot_count, std::size_t task_count,
                                              std::span<const Pairing> pairs);

inline std::optional<std::string> find_pairing_fault(const Offer& offer, std::span<const Pairing> pairs) {
  return find_pairing_fault(offer.robots.size(), offer.tasks.size(), pairs);
}

/// Pairs the closest robot and task, then the closest of the rest, and so on.
class NearestAssigner final : public Assigner {
 public:
  std::vector<Pairing> assign(const Offer& offer) override;

  [[nodiscard]] std::unique_ptr<Assigner> copy() const override {
    return std::make_unique<NearestAssigner>(*this);
  }
};

/// As many pairs as possible, with the least total time to reach the tasks.
class MatchingAssigner final : public Assigner {
 public:
  std::vector<Pairing> assign(const Offer& offer) override;

  [[nodiscard]] std::unique_ptr<Assigner> copy() const override {
    return std::make_unique<MatchingAssigner>(*this);
  }
};

/// The oldest task goes to the robot that is free soonest.
class GreedyAssigner final : public Assigner {
 public:
  std::vector<Pairing> assign(const Offer& offer) override;

  [[nodiscard]] std::unique_ptr<Assigner> copy() const override {
    return std::make_unique<GreedyAssigner>(*this);
  }
};

}  // namespace kinofleet
