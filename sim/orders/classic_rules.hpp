#pragma once

#include "kinofleet/sim/engine/order_rules.hpp"

// The rules of RAWSim-O (Merschformann, Xie and Li, "RAWSim-O: A Simulation Framework for Robotic Mobile
// Fulfillment Systems"). Orders go to stations first, and shelves are then fetched for what those need.

namespace kinofleet {

/// The oldest order, or any, goes to any station with a free slot.
class BlindOrders final : public OrderRule {
 public:
  enum class Take : std::uint8_t { oldest, random };

  [[nodiscard]] std::unique_ptr<OrderRule> copy() const override {
    return std::make_unique<BlindOrders>(*this);
  }

  explicit BlindOrders(Take take) : take_(take) {}
  std::optional<Choice> choose(const Warehouse& warehouse, std::uint64_t chance) override;

 private:
  Take take_;
};

/// An order that a standing shelf fills may take a station's last slot. The other slots go to the orders with
/// the most units on the shelves that are called there. Ties go to the one that is due first.
class MatchingOrders final : public OrderRule {
 public:
  std::optional<Choice> choose(const Warehouse& warehouse, std::uint64_t chance) override;

  [[nodiscard]] std::unique_ptr<OrderRule> copy() const override {
    return std::make_unique<MatchingOrders>(*this);
  }
};

/// Each robot works for one station, and fetches a shelf with something that it needs.
class TiedRobots final : public ShelfRule {
 public:
  enum class Take : std::uint8_t {
    pile_on,  ///< The one that completes the most orders, and then has most units for its distance.
    nearest,
    random,
  };

  [[nodiscard]] std::unique_ptr<ShelfRule> copy() const override {
    return std::make_unique<TiedRobots>(*this);
  }

  explicit TiedRobots(Take take) : take_(take) {}
  std::optional<Choice> choose(const Warehouse& warehouse, const Fetcher& robot,
                               std::uint64_t chance) override;
  [[nodiscard]] bool may_be_skipped() const override { return true; }

 private:
  [[nodiscard]] std::optional<int> shelf_for(const Warehouse& warehouse, const PickStation& station,
                                             const Fetcher& robot, std::uint64_t chance) const;

  Take take_;
  std::vector<Time> last_calls_;  ///< By station.
};

}  // namespace kinofleet
