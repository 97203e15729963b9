#pragma once

#include <array>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "kinofleet/planners/guidance/tolled_world.hpp"

namespace kinofleet {

/// Learns where robots drive, and charges tolls for going against them. A way that is used a little more in
/// one direction gets dearer in the other, so lanes form by themselves where traffic is dense.
class LearntTolls {
 public:
  /// The terms of the toll for driving into the next cell, in times for one cell at top speed.
  struct Weights {
    double oncoming = 0;  ///< For the time that meetings with oncoming robots are expected to cost there.
    double unusual = 0;   ///< For going against its lane's usual direction, which starts the lanes off.
    double occupied = 0;  ///< For the share of the time that a robot is there.

    /// For each cell of the floor: the moves for which robots at work must have had time before tolls are
    /// renewed. On a floor with few robots, sooner ones would only follow chance, and each costs new tables.
    double moves_to_learn = 0;
  };

  /// `strength` scales the tolls; 0 turns them off.
  LearntTolls(Weights weights, double strength) : weights_(weights), strength_(strength) {}

  /// The world with the present tolls. When it changes, the old one's tables must no longer be used.
  const World& world(const Episode& episode, const std::function<void()>& release_tables);

  /// Counts the cells that plans pass until then.
  void observe(const Episode& episode, std::span<const Plan> plans, Time until);

 private:
  void fade(const Episode& episode);
  [[nodiscard]] Tolls::Table tolls(const World& world) const;

  Weights weights_;
  double strength_;
  TolledWorld tolled_;
  std::vector<std::array<double, 4>> passes_;  ///< By cell and heading, fading with time.
  std::vector<double> standing_;  ///< By cell: seconds that robots were seen there, fading alike.
  double observed_seconds_ = 0;   ///< Fading alike.
  double new_moves_ = 0;          ///< Since the last update, as in `moves_to_learn`.
  Time next_update_ = 0;
};

}  // namespace kinofleet
