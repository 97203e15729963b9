#pragma once

#include "kinofleet/planners/coordination/traffic.hpp"
#include "kinofleet/sim/model/owned.hpp"

namespace kinofleet {

inline LevelSeconds operator+(LevelSeconds a, LevelSeconds b) {
  return {a.robot_search + b.robot_search, a.speed_solver + b.speed_solver};
}

/// Level 1 of MASS: decides who gives way to whom.
class Coordinator {
 public:
  virtual ~Coordinator() = default;

  /// As `Planner::copy`.
  [[nodiscard]] virtual std::unique_ptr<Coordinator> copy() const { return nullptr; }

  /// `traffic` has just begun an episode.
  virtual Outcome coordinate(Traffic& traffic, RobotSearch& search) = 0;

  /// These two are of searches that it has of its own.
  [[nodiscard]] virtual std::int64_t search_steps() const { return 0; }
  [[nodiscard]] virtual LevelSeconds level_seconds() const { return {}; }
};

/// A planner made of a coordinator and a single-robot search.
class CoordinatedPlanner final : public Planner {
 public:
  /// If it `keeps_clear`, ending a plan at a station or in a dead end costs extra.
  CoordinatedPlanner(std::unique_ptr<Coordinator> coordinator, std::unique_ptr<RobotSearch> search,
                     bool keeps_clear = true)
      : coordinator_(std::move(coordinator)), search_(std::move(search)), keeps_clear_(keeps_clear) {}

  [[nodiscard]] std::unique_ptr<Planner> copy() const override {
    return std::make_unique<CoordinatedPlanner>(*this);
  }

  Outcome plan(const Episode& episode) override {
    std::vector<Itinerary> itineraries = make_itineraries(episode);
    for (Itinerary& itinerary : itineraries) itinerary.keeps_clear = keeps_clear_;
    return plan(episode, std::move(itineraries));
  }

  Outcome plan(const Episode& episode, std::vector<Itinerary> itineraries) {
    traffic_.begin(episode, std::move(itineraries));
    return coordinator_->coordinate(traffic_, *search_);
  }

  [[nodiscard]] Abilities abilities() const override {
    return {.one_way = true, .may_be_skipped = true, .kinds = true, .zones = true, .rectangular = true};
  }
  void release_tables() { traffic_.release_tables(); }

  [[nodiscard]] LevelSeconds level_seconds() const override {
    return search_->level_seconds() + coordinator_->level_seconds();
  }

  [[nodiscard]] std::optional<std::int64_t> search_steps() const override {
    return search_->steps() + coordinator_->search_steps();
  }

 private:
  Owned<Coordinator> coordinator_;
  Owned<RobotSearch> search_;
  bool keeps_clear_;
  Traffic traffic_;
};

}  // namespace kinofleet
