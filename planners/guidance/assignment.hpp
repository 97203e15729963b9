#pragma once

#include <span>

#include "kinofleet/sim/engine/planner.hpp"
#include "kinofleet/sim/model/random.hpp"

namespace kinofleet {

/// A robot's way from one goal to the next.
struct Journey {
  Cell from = 0;
  Destination to;
  Time stay = 0;  ///< At its end.
};

/// Works out tolls before robots meet, as road planners do. In each round it routes a sample of journeys,
/// each alone under the present tolls, averages their traffic with that of earlier rounds, and sets new tolls
/// from that.
class TrafficAssignment {
 public:
  /// The terms of the toll for driving into the next cell. Times are in moves of one cell, so that they suit
  /// any robot. The last two grow from these values with the share of the floor that robots fill.
  struct Weights {
    double crowded = 0;   ///< For the square of its occupancy, over the cells of a mean journey.
    double oncoming = 0;  ///< For each robot that comes the other way in the time of a move.
    double unusual = 0;   ///< For going against its lane's usual direction.
    double strength = 1;  ///< Scales them all; 0 turns the tolls off.
  };

  TrafficAssignment(const Grid& grid, Weights weights, int threads);

  /// Goes on from where it stopped, so lanes keep their directions. There must be journeys. `robots` are
  /// those with work. The journeys pay the user's tolls too, but those are not in the result.
  Tolls::Table settle(const Episode& episode, std::span<const Journey> journeys, int robots);

  /// By cell and heading: what a robot that stands there costs the traffic that would cross it.
  [[nodiscard]] Tolls::Table blocking_costs(const World& real) const;

 private:
  /// Of one cell, by the whole fleet.
  struct Use {
    std::array<float, 4> flow{};  ///< Robots a second that leave it each way.
    float occupancy = 0;          ///< The mean number of robots that hold it.
  };

  std::vector<Use> route_sample(const World& tolled, std::span<const Journey> journeys, int robots,
                                Random& random) const;
  [[nodiscard]] Tolls::Table tolls(const World& real, double density, double journey_cells) const;

  Weights weights_;
  int threads_;
  std::vector<std::array<bool, 4>> unusual_;
  std::vector<Use> uses_;
  int rounds_ = 0;  ///< That the average stands for.
};

}  // namespace kinofleet
