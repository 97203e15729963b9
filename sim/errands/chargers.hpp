#pragma once

#include <functional>
#include <map>

#include "kinofleet/sim/engine/planner.hpp"
#include "kinofleet/sim/errands/energy_forecast.hpp"
#include "kinofleet/sim/floor/access.hpp"
#include "kinofleet/sim/floor/reach.hpp"

namespace kinofleet {

/// Knows which robot has which charger, and chooses one for the next.
class Chargers {
 public:
  struct Request {
    int robot = 0;
    const EnergyForecast& forecast;
    double level = 0;
    int robots_ahead = 0;  ///< That wait for one too.

    /// If not empty, the only ones that are any use to it. They are passed over only if it can reach none.
    std::span<const Cell> suitable = {};

    /// Whether it may have the charger of this robot.
    std::function<bool(int holder)> may_displace = [](int) { return false; };
  };

  Chargers(std::vector<Cell> cells, std::size_t robots) : cells_(std::move(cells)), held_(robots) {}

  /// Gives up the chargers that obstacles cut off. Robots keep theirs until they are released.
  void change_floor(const World& world, const Reach& reach);

  [[nodiscard]] const std::vector<Cell>& cells() const { return cells_; }
  [[nodiscard]] bool are_in_lanes() const { return are_in_lanes_; }
  [[nodiscard]] int free_count() const { return static_cast<int>(cells_.size() - holders_.size()); }
  [[nodiscard]] std::optional<Cell> held_by(int robot) const { return held_[robot]; }
  [[nodiscard]] std::optional<int> holder_of(Cell charger) const;
  void give(int robot, Cell charger);
  void release(int robot);

  /// Whether a robot that is halted for long stands between this one and its charger.
  [[nodiscard]] bool is_behind_halt(const Episode& episode, const Reach& reach, int robot) const;

  /// The nearest that the robot can get to and that is worth the drive. In a lane, it is the innermost.
  [[nodiscard]] std::optional<Cell> choose(const Episode& episode, const Reach& reach, const Access& access,
                                           const Request& request) const;

 private:
  [[nodiscard]] std::optional<Cell> choose_in_lanes(const Episode& episode, const Request& request,
                                                    std::span<const Cell> nearest_first) const;
  [[nodiscard]] bool shuts_out_or_in(const Episode& episode, int robot, std::span<const Cell> taken) const;

  std::vector<Cell> cells_;
  std::vector<std::optional<Cell>> held_;  ///< By robot.
  std::map<Cell, int> holders_;

  bool are_in_lanes_ = false;  ///< Whether a robot on one may keep another from the next.
};

}  // namespace kinofleet
