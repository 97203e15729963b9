#pragma once

#include "kinofleet/planners/coordination/pp.hpp"
#include "kinofleet/planners/mass_lns/remainder.hpp"

namespace kinofleet {

/// One pass of PP in which previous plans hold for the whole window, so that it keeps what repairs have
/// gained and only extends it. Robots at the head of a queue go first. A large fleet is planned in waves,
/// whose searches can run side by side; the result does not depend on the number of threads.
class FirstPass final : public PrioritisedPlanning {
 public:
  /// One thread for each search.
  explicit FirstPass(std::vector<std::unique_ptr<RobotSearch>> searches);

  [[nodiscard]] std::unique_ptr<Coordinator> copy() const override {
    return std::make_unique<FirstPass>(*this);
  }

  /// Of the calling thread.
  [[nodiscard]] LevelSeconds level_seconds() const override { return workers_[0].search->level_seconds(); }

  [[nodiscard]] std::int64_t search_steps() const override {
    std::int64_t steps = 0;
    for (const Worker& worker : workers_) steps += worker.search->steps();
    return steps;
  }

 private:
  struct Proposal {
    std::optional<Route> route;
    Time new_from = 0;  ///< Stays that end by then are those of the previous plan.
  };

  struct Worker {
    Owned<RobotSearch> search;
    Remainder remainder = {};
    SafeIntervals safe = {};

    Proposal propose(const Traffic& traffic, int robot);
    Proposal search_rest(const Traffic& traffic, int robot, Time bound);
  };

  void plan_all(Traffic& traffic, RobotSearch& search, std::span<const int> order) override;

  std::vector<Worker> workers_;
};

}  // namespace kinofleet
