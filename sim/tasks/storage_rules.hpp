#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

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

/// Keeps the shelves that are fetched most near the stations. A shelf's place among the cells on offer is its
/// place among the trips so far, by how often their shelves were fetched.
class TurnoverStorage final : public StorageRule {
 public:
  int choose(const StorageOffer& offer) override {
    const int before = trips_of_shelf_[offer.shelf]++;
    trips_by_count_.resize(std::max<std::size_t>(trips_by_count_.size(), before + 2));
    trips_by_count_[before] -= before;
    trips_by_count_[before + 1] += before + 1;
    const std::int64_t busier = std::reduce(trips_by_count_.begin() + before + 2, trips_by_count_.end());
    const double place = static_cast<double>(busier) / static_cast<double>(++trips_);
    std::vector<int> cells(offer.cells.size());
    std::iota(cells.begin(), cells.end(), 0);
    std::ranges::stable_sort(cells, {}, [&](int cell) { return offer.time_from_station[cell]; });
    // A far cell costs time now, so only the least used go well back.
    return cells[static_cast<std::size_t>(std::pow(place, kReluctance) * static_cast<double>(cells.size()))];
  }

  [[nodiscard]] std::unique_ptr<StorageRule> copy() const override {
    return std::make_unique<TurnoverStorage>(*this);
  }

 private:
  static constexpr int kReluctance = 3;

  std::map<int, int> trips_of_shelf_;
  std::vector<std::int64_t> trips_by_count_;  ///< Of all shelves that have made so many.
  std::int64_t trips_ = 0;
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
