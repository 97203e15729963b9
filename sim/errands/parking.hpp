#pragma once

#include <map>
#include <optional>
#include <set>
#include <span>
#include <vector>

#include "kinofleet/sim/dispatch/errands.hpp"

namespace kinofleet {

/// Finds idle robots a place where they are in nobody's way: a cell that is no robot's goal, and that cuts no
/// part of the floor off from the rest. That is the parking cell that is nearest in time or, if none will do,
/// the nearest other cell.
class Parking final : public Errands {
 public:
  Parking(const World& world, std::size_t robots);

  [[nodiscard]] std::unique_ptr<Errands> copy() const override { return std::make_unique<Parking>(*this); }

  /// Every robot looks for its place again.
  void change_floor(const Floor& floor) override { survey(floor.open(), floor.reach(), floor.access()); }

  /// A robot that may as well stay where it is, and give way, gets none.
  void give_stays(const Round& round, std::span<const int> idle) override;

 private:
  struct IdleRobot {
    int robot;
    Cell cell;
    bool loaded = false;  ///< It has a shelf that it cannot take anywhere for now.
  };

  void survey(const World& world, const Reach& reach, const Access& access);
  void update(std::span<const IdleRobot> idle, const std::set<Cell>& goals);
  void take(int robot, Cell cell);
  void release(int robot);
  [[nodiscard]] std::optional<Cell> nearest(const IdleRobot& robot, std::span<const Cell> cells,
                                            const std::set<Cell>& goals);
  [[nodiscard]] bool will_do(Cell cell, const std::set<Cell>& goals);
  [[nodiscard]] std::vector<Cell> open_neighbours(Cell cell, bool onwards, Cell blocked, bool loaded) const;
  [[nodiscard]] bool cuts_floor(Cell cell, bool loaded) const;

  const World* world_ = nullptr;
  bool has_storage_ = false;
  std::vector<Cell> parking_cells_;
  std::vector<std::optional<Cell>> places_;  ///< By robot.
  std::vector<bool> taken_;                  ///< By cell.
  std::vector<bool>
      is_barred_;  ///< By cell: stations, their queues, chargers, and what is cut off or about to be.
  std::map<Cell, bool> known_cuts_;  ///< Answers of `cuts_floor`, which hold until `taken_` changes.
};

}  // namespace kinofleet
