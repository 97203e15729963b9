#pragma once

#include "kinofleet/sim/orders/appraisal.hpp"

// Our rules, which decide orders and shelves together. A shelf is fetched for what it can give to the whole
// backlog, to whichever station gains most. Orders take their slots as late as they can, once a shelf of
// theirs stands at the station, so that few slots are held by orders that only wait.

namespace kinofleet {

/// It leaves orders in the backlog until a shelf is called for them, so it needs JointShelves.
class JointOrders final : public OrderRule {
 public:
  std::optional<Choice> choose(const Warehouse& warehouse, std::uint64_t chance) override;

  [[nodiscard]] std::unique_ptr<OrderRule> copy() const override {
    return std::make_unique<JointOrders>(*this);
  }

 private:
  const Order* order_to_start(const Warehouse& warehouse, const PickStation& station);

  Appraisal appraisal_;
};

class JointShelves final : public ShelfRule {
 public:
  /// Any order rule but JointOrders fills the slots by itself, and only open orders should count then.
  explicit JointShelves(bool counts_backlog) : counts_backlog_(counts_backlog) {}

  [[nodiscard]] std::unique_ptr<ShelfRule> copy() const override {
    return std::make_unique<JointShelves>(*this);
  }

  std::optional<Choice> choose(const Warehouse& warehouse, const Fetcher& robot,
                               std::uint64_t chance) override;
  [[nodiscard]] bool may_be_skipped() const override { return true; }

 private:
  [[nodiscard]] bool has_enough_called(const Warehouse& warehouse, const PickStation& station) const;
  [[nodiscard]] std::vector<std::pair<Time, int>> stations_to_weigh(const Warehouse& warehouse,
                                                                    const Fetcher& robot) const;

  bool counts_backlog_;
  Time usual_lead_ = 0;  ///< From the call of a shelf to when it could be at its station.
  int trips_averaged_ = 0;
  Appraisal appraisal_;
};

}  // namespace kinofleet
