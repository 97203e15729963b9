#pragma once

#include <memory>

#include "kinofleet/sim/model/sweep/travel_sweep.hpp"

namespace kinofleet {

/// A sweep for each worker, model and load, made when it is first needed.
class Sweeps {
 public:
  /// The arguments must outlive it.
  Sweeps(const Grid& grid, std::span<const std::array<Kinematics, 2>> models, const Tolls* tolls, int workers)
      : grid_(grid), models_(models), tolls_(tolls), workers_(workers), sweeps_(models.size() * workers) {}

  /// A sweep is only work space, so a copy starts with none.
  Sweeps(const Sweeps& other) : Sweeps(other.grid_, other.models_, other.tolls_, other.workers_) {}

  [[nodiscard]] int workers() const { return workers_; }

  /// For the destination's robot.
  TravelSweep& get(int worker, const Destination& to) {
    const int load = to.loaded ? 1 : 0;
    auto& sweep = sweeps_[worker * models_.size() + to.model][load];
    if (!sweep) sweep = std::make_unique<TravelSweep>(grid_, models_[to.model][load], to.loaded, tolls_);
    return *sweep;
  }

  void clear() {
    for (auto& by_load : sweeps_) by_load = {};
  }

 private:
  const Grid& grid_;
  std::span<const std::array<Kinematics, 2>> models_;
  const Tolls* tolls_;
  int workers_;
  std::vector<std::array<std::unique_ptr<TravelSweep>, 2>> sweeps_;
};

/// For sweeps that play trips backwards, on the reversed floor.
inline std::vector<std::array<Kinematics, 2>> reversed(std::vector<std::array<Kinematics, 2>> models) {
  for (auto& model : models) model = {model[0].reversed(), model[1].reversed()};
  return models;
}

}  // namespace kinofleet
