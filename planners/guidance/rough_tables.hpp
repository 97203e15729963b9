#pragma once

#include <map>

#include "kinofleet/planners/search/itinerary.hpp"
#include "kinofleet/sim/model/sweep/sweeps.hpp"

namespace kinofleet {

/// Travel tables for a fleet, at a cost for each robot that hardly grows with the floor. Robots that are far
/// from their goals share a table for each district of the floor. A nearer one has its own, of a region round
/// itself and its goal. On a small floor all get the world's exact tables.
class RoughTables {
 public:
  /// The world must outlive this object and its tables.
  RoughTables(const World& world, int threads);

  /// By robot, with their tables. Those of the last call that are still of use are kept, and the others
  /// dropped.
  std::vector<Itinerary> make_itineraries(const Episode& episode);

  /// Whether floor and fleet are so small that the world's own tables are used.
  [[nodiscard]] bool are_exact(const Episode& episode) const;

 private:
  struct Own {
    Destination to;
    Region region = {};
    std::shared_ptr<TravelTable> table = std::make_shared<TravelTable>();
  };

  std::vector<std::shared_ptr<const TravelTable>> tables_for(std::span<const LegRequest> legs);
  [[nodiscard]] Region district_of(Cell cell) const;
  [[nodiscard]] bool is_far(const LegRequest& leg) const;
  void fill(Own& own, Cell from, TravelSweep& sweep) const;

  const World& world_;
  int district_side_;
  double mean_toll_ = 0;  ///< For a cell, over the time for one at top speed.
  Sweeps sweeps_;
  std::map<Destination, std::shared_ptr<TravelTable>> to_districts_;  ///< By their first cells.
  std::vector<std::vector<Own>> present_;                             ///< By robot.
  std::vector<std::vector<Own>> earlier_;
};

}  // namespace kinofleet
