#pragma once

#include <optional>
#include <vector>

#include "kinofleet/planners/pibt/compass.hpp"
#include "kinofleet/planners/search/itinerary.hpp"

namespace kinofleet {

/// The itineraries of a fleet, with a compass for each leg in place of a table. Where the fleet's tables
/// would take more than `budget_bytes`, compasses are cropped and renewed as robots move: slower, but the
/// same plans.
class Navigation {
 public:
  explicit Navigation(std::size_t budget_bytes) : budget_bytes_(budget_bytes) {}

  /// For an episode in unit steps.
  void update(const Episode& episode);

  /// For when the tolls change.
  void forget() { compasses_.clear(); }

  [[nodiscard]] const Itinerary& itinerary(int robot) const { return itineraries_[robot]; }
  [[nodiscard]] const Compass& compass(int robot, int stage) const { return *compasses_[robot][stage]; }

 private:
  using Compasses = std::vector<std::vector<std::shared_ptr<const Compass>>>;  ///< By robot, then by stage.

  void make_compasses(const World& world, std::vector<LegRequest> legs, int reach, bool cropped);

  std::size_t budget_bytes_;
  std::optional<Grid> grid_;  ///< That the compasses were made for.
  std::vector<Itinerary> itineraries_;
  Compasses compasses_;
};

}  // namespace kinofleet
