#pragma once

#include <memory>
#include <vector>

#include "kinofleet/planners/guidance/waiting_places.hpp"
#include "kinofleet/sim/engine/planner.hpp"
#include "kinofleet/sim/model/owned.hpp"

namespace kinofleet {

/// Holds robots back while the region of their goal is full. The planner within is not shown such a goal, but
/// a place nearby where few robots pass. Those that have waited longest go first, and none waits for ever.
class CrowdControl final : public Planner {
 public:
  explicit CrowdControl(std::unique_ptr<Planner> planner) : planner_(std::move(planner)) {}

  [[nodiscard]] std::unique_ptr<Planner> copy() const override {
    return std::make_unique<CrowdControl>(*this);
  }
  [[nodiscard]] LevelSeconds level_seconds() const override { return planner_->level_seconds(); }
  [[nodiscard]] std::optional<std::int64_t> search_steps() const override { return planner_->search_steps(); }
  [[nodiscard]] Abilities abilities() const override { return planner_->abilities(); }
  Outcome plan(const Episode& real) override;

 private:
  struct Robot {
    std::vector<Cell> admitted;  ///< The first of its goals.
    Time held_since = kForever;
    Cell place = kNoCell;  ///< Where it waits, if it is held.

    void release() {
      held_since = kForever;
      place = kNoCell;
    }
  };

  /// A square of the floor. The region of a goal is its tile and those round it.
  struct Tile {
    int room = 0;   ///< The free cells of the region.
    int bound = 0;  ///< The robots that are admitted to goals in the region.
  };

  void lay_tiles(const Grid& grid);
  [[nodiscard]] Tile& tile_of(const Grid& grid, Cell cell);
  void add_to_regions(const Grid& grid, Cell cell, int Tile::*count);
  void expect(const Grid& grid, Cell goal);
  void count_admitted(const Episode& episode);
  [[nodiscard]] bool is_full(const Grid& grid, Cell goal);
  bool holds_back(const Episode& episode, int id);

  Owned<Planner> planner_;
  std::vector<Robot> robots_;
  std::vector<Tile> tiles_;
  int tiles_across_ = 0;
  std::vector<int> bound_;  ///< By cell: the robots that are admitted to it.
  WaitingPlaces places_;
};

}  // namespace kinofleet
