#pragma once

#include <algorithm>

#include "kinofleet/sim/engine/storage_rule.hpp"

namespace kinofleet {

/// The cell that takes the least time from the station.
class NearestStorage final : public StorageRule {
 public:
  int choose(const StorageOffer& offer) override {
    return static_cast<int>(std::ranges::min_element(offer.time_from_station) -
                            offer.time_from_station.begin());
  }

  [[nodiscard]] std::unique_ptr<StorageRule> copy() const override {
    return std::make_unique<NearestStorage>(*this);
  }
};

class RandomStorage final : public StorageRule {
 public:
  int choose(const StorageOffer& offer) override {
    return static_cast<int>(offer.chance % offer.cells.size());
  }

  [[nodiscard]] std::unique_ptr<StorageRule> copy() const override {
    return std::make_unique<RandomStorage>(*this);
  }
};

}  // namespace kinofleet
